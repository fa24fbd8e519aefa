/* ksam_sqlite JOB COUNT RECORDS: the jobs "write" and "keyed" of ksam.cbl on
 * bare SQLite, with the same keys, page size and durability. */
#include <sqlite3.h>
#include <string.h>

#include "timing.h"

int main(int argc, char **argv) {
    MUST(argc == 4);
    int writing = strcmp(argv[1], "write") == 0;
    long count = atol(argv[2]), records = atol(argv[3]), n = 0;
    sqlite3 *db;
    sqlite3_stmt *statement;
    MUST(sqlite3_open("bare.db", &db) == SQLITE_OK);
    MUST(sqlite3_exec(db,
                      "PRAGMA page_size = 2048; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL;"
                      "CREATE TABLE IF NOT EXISTS records (key BLOB PRIMARY KEY, data BLOB) WITHOUT ROWID",
                      NULL, NULL, NULL) == SQLITE_OK);
    MUST(sqlite3_prepare_v2(db, writing ? "INSERT INTO records VALUES (?, ?)" : "SELECT data FROM records WHERE key = ?", -1,
                            &statement, NULL) == SQLITE_OK);
    char record[80] = {0}, key[24];
    double start = now_ns();
    for (long i = 0; i < count; i++) {
        n = (n + 618041) % records;
        snprintf(key, sizeof key, "%08ld", n);
        sqlite3_bind_blob(statement, 1, key, 8, SQLITE_STATIC);
        if (writing) {
            sqlite3_bind_blob(statement, 2, record, sizeof record, SQLITE_STATIC);
            MUST(sqlite3_step(statement) == SQLITE_DONE);
        } else {
            MUST(sqlite3_step(statement) == SQLITE_ROW);
            memcpy(record, sqlite3_column_blob(statement, 0), sizeof record);
        }
        sqlite3_reset(statement);
    }
    printf("each %f\n", (now_ns() - start) / (double)count);
    sqlite3_finalize(statement);
    return sqlite3_close(db);
}
