/* Runs a statement in one call from Go. */
#include <errno.h>
#include <string.h>
#include <time.h>

#include "bridge.h"

int sqlite3_bind_int64(sqlite3_stmt *, int, long long);
int sqlite3_bind_blob(sqlite3_stmt *, int, const void *, int, void (*)(void *));
int sqlite3_step(sqlite3_stmt *);
int sqlite3_column_type(sqlite3_stmt *, int);
long long sqlite3_column_int64(sqlite3_stmt *, int);
const void *sqlite3_column_blob(sqlite3_stmt *, int);
int sqlite3_column_bytes(sqlite3_stmt *, int);
sqlite3 *sqlite3_db_handle(sqlite3_stmt *);
int sqlite3_changes(sqlite3 *);
int sqlite3_busy_handler(sqlite3 *, int (*)(void *, int), void *);

enum { SQLITE_INTEGER = 1 };
#define SQLITE_TRANSIENT ((void (*)(void *))-1)

static int bind(sqlite3_stmt *statement, const unsigned char *cell, size_t size) {
    int code = SQLITE_OK;
    const unsigned char *end = cell + size;
    for (int n = 1; cell < end && code == SQLITE_OK; n++) {
        int64_t number;
        memcpy(&number, cell + 1, sizeof number);
        if (*cell) {
            code = sqlite3_bind_blob(statement, n, cell + LL_CELL_HEAD, (int)number, SQLITE_TRANSIENT);
            cell += number;
        } else {
            code = sqlite3_bind_int64(statement, n, number);
        }
        cell += LL_CELL_HEAD;
    }
    return code;
}

/* Returns the row's size, and writes as much of it as there is room for. */
static size_t pack(sqlite3_stmt *statement, int columns, unsigned char *out, size_t room) {
    size_t size = 0;
    for (int i = 0; i < columns; i++) {
        bool is_blob = sqlite3_column_type(statement, i) != SQLITE_INTEGER;
        const void *blob = is_blob ? sqlite3_column_blob(statement, i) : NULL;
        size_t length = blob ? (size_t)sqlite3_column_bytes(statement, i) : 0;
        int64_t number = is_blob ? (int64_t)length : sqlite3_column_int64(statement, i);
        if (size + LL_CELL_HEAD + length <= room) {
            out[size] = is_blob;
            memcpy(out + size + 1, &number, sizeof number);
            if (blob)
                memcpy(out + size + LL_CELL_HEAD, blob, length);
        }
        size += LL_CELL_HEAD + length;
    }
    return size;
}

ll_sql_result ll_sql_run(sqlite3_stmt *statement, const unsigned char *parameters, size_t size, bool resume, int64_t limit,
                         unsigned char *out, size_t room) {
    ll_sql_result result = {.code = SQLITE_ROW};
    if (!resume && (result.code = bind(statement, parameters, size)) == SQLITE_OK)
        result.code = sqlite3_step(statement);
    for (int columns = sqlite3_column_count(statement); result.code == SQLITE_ROW;) {
        size_t row = pack(statement, columns, out + result.used, room - result.used);
        if (row > room - result.used) {
            result.unfetched = row;
            return result;
        }
        result.used += row;
        result.code = ++result.rows == limit ? SQLITE_DONE : sqlite3_step(statement);
    }
    int code = sqlite3_reset(statement);
    if (result.code == SQLITE_DONE)
        result.code = code;
    result.changes = sqlite3_changes(sqlite3_db_handle(statement));
    return result;
}

/* SQLite's own retries grow further apart, so that newcomers starve whoever has
 * waited longest, and the host's signals cut them short. These are all alike. */
static int pause_for_rival(void *milliseconds, int tries) {
    enum { PAUSE_MS = 2 };
    if (tries >= (intptr_t)milliseconds / PAUSE_MS)
        return false;
    struct timespec left = {.tv_nsec = PAUSE_MS * 1000000};
    while (nanosleep(&left, &left) != 0 && errno == EINTR)
        continue;
    return true;
}

void ll_sql_set_patience(sqlite3 *db, intptr_t milliseconds) { sqlite3_busy_handler(db, pause_for_rival, (void *)milliseconds); }
