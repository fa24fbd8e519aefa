/* The part of SQLite's C interface that this package uses. go-sqlite3 supplies
 * the code but exports no header; SQLite keeps these declarations stable. */
#ifndef LL_BRIDGE_H
#define LL_BRIDGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct sqlite3 sqlite3;
typedef struct sqlite3_stmt sqlite3_stmt;

enum {
    SQLITE_OK = 0, SQLITE_ERROR = 1, SQLITE_PERM = 3, SQLITE_BUSY = 5, SQLITE_READONLY = 8, SQLITE_CORRUPT = 11,
    SQLITE_FULL = 13, SQLITE_PROTOCOL = 15, SQLITE_CONSTRAINT = 19, SQLITE_NOTADB = 26, SQLITE_ROW = 100,
    SQLITE_DONE = 101
};
enum {
    SQLITE_OPEN_READONLY = 0x1, SQLITE_OPEN_READWRITE = 0x2, SQLITE_OPEN_URI = 0x40, SQLITE_OPEN_NOMUTEX = 0x8000
};

int sqlite3_open_v2(const char *name, sqlite3 **db, int flags, const char *vfs);
int sqlite3_close(sqlite3 *db);
int sqlite3_exec(sqlite3 *db, const char *sql, int (*visit)(void *, int, char **, char **), void *context, char **message);
int sqlite3_prepare_v2(sqlite3 *db, const char *sql, int size, sqlite3_stmt **statement, const char **rest);
int sqlite3_reset(sqlite3_stmt *statement);
int sqlite3_finalize(sqlite3_stmt *statement);
int sqlite3_column_count(sqlite3_stmt *statement);
int sqlite3_get_autocommit(sqlite3 *db);
int sqlite3_system_errno(sqlite3 *db);
const char *sqlite3_errmsg(sqlite3 *db);

/* Parameters and columns cross as cells, so that a statement costs one call
 * from Go. A cell is a byte that is 1 for a blob and 0 for an integer, a native
 * int64 that is the blob's size or the integer, and then the blob. */
enum { LL_CELL_HEAD = 9 };

typedef struct {
    int code;        /* SQLITE_ROW if there is more to fetch */
    int changes;
    int64_t rows;
    size_t used;
    size_t unfetched; /* the size of a row that did not fit */
} ll_sql_result;

/* Binds `parameters` and steps, or if `resume` goes on with the row that did not
 * fit. It stops after `limit` rows. Unless there is more it resets the statement. */
ll_sql_result ll_sql_run(sqlite3_stmt *statement, const unsigned char *parameters, size_t size, bool resume, int64_t limit,
                         unsigned char *out, size_t room);

/* Makes a connection wait about this long for SQLite's own locks. */
void ll_sql_set_patience(sqlite3 *db, intptr_t milliseconds);

/* syscalls.c */
void ll_sql_setup(void);

#endif
