/* The CK procedures. A plain function passes a file's number for the filetable,
 * and no status. */
#include <stdio.h>
#include <string.h>

#include "_cgo_export.h"
#include "host.h"
#include "legacylock.h"

enum { FILETABLE, STATUS };
enum { PREV_OP = 14, KSAM_ERROR = 9000 };

static void refuse(ll_frame *frame, size_t prev_op_size) {
    const unsigned char status[] = {'9', LEGACYLOCK_KSAM_FAILURE - KSAM_ERROR}, failed[2] = {0};
    if (!frame->plain) {
        ll_put(frame, FILETABLE, PREV_OP, failed, prev_op_size);
        ll_put(frame, STATUS, 0, status, sizeof status);
    }
    frame->result = LEGACYLOCK_KSAM_FAILURE;
}

static void refuse_locking(ll_frame *frame) { refuse(frame, 1); }
static void refuse_other(ll_frame *frame) { refuse(frame, 2); }

static const ll_entry ck_lock = {"CKLOCK", llKSAMLock, refuse_locking, LL_NUM(2), true},
                      ck_unlock = {"CKUNLOCK", llKSAMUnlock, refuse_locking, 0, true},
                      ck_open = {"CKOPEN", llKSAMOpen, refuse_other, 0, false},
                      ck_open_shared = {"CKOPENSHR", llKSAMOpenShared, refuse_other, 0, false},
                      ck_close = {"CKCLOSE", llKSAMClose, refuse_other, 0, false},
                      ck_read = {"CKREAD", llKSAMRead, refuse_other, LL_NUM(3), false},
                      ck_read_by_key = {"CKREADBYKEY", llKSAMReadByKey, refuse_other, LL_NUM(4) | LL_NUM(5), false},
                      ck_start = {"CKSTART", llKSAMStart, refuse_other, LL_NUM(2) | LL_NUM(4) | LL_NUM(5), false},
                      ck_write = {"CKWRITE", llKSAMWrite, refuse_other, LL_NUM(3), false},
                      ck_rewrite = {"CKREWRITE", llKSAMRewrite, refuse_other, LL_NUM(3), false},
                      ck_delete = {"CKDELETE", llKSAMDelete, refuse_other, 0, false};

LL_DEFINE(CKOPEN, ck_open, (void *filetable, void *status), filetable, status)
LL_DEFINE(CKOPENSHR, ck_open_shared, (void *filetable, void *status), filetable, status)
LL_DEFINE(CKCLOSE, ck_close, (void *filetable, void *status), filetable, status)
LL_DEFINE(CKLOCK, ck_lock, (void *filetable, void *status, const void *lockcond), filetable, status, lockcond)
LL_DEFINE(CKUNLOCK, ck_unlock, (void *filetable, void *status), filetable, status)
LL_DEFINE(CKREAD, ck_read, (void *filetable, void *status, void *record, const void *size), filetable, status, record, size)
LL_DEFINE(CKREADBYKEY, ck_read_by_key,
          (void *filetable, void *status, void *record, const void *key, const void *keyloc, const void *size),
          filetable, status, record, key, keyloc, size)
LL_DEFINE(CKSTART, ck_start,
          (void *filetable, void *status, const void *relop, const void *key, const void *keyloc, const void *keylength),
          filetable, status, relop, key, keyloc, keylength)
LL_DEFINE(CKWRITE, ck_write, (void *filetable, void *status, const void *record, const void *size), filetable, status, record, size)
LL_DEFINE(CKREWRITE, ck_rewrite, (void *filetable, void *status, const void *record, const void *size),
          filetable, status, record, size)
LL_DEFINE(CKDELETE, ck_delete, (void *filetable, void *status), filetable, status)

/* The number that a status stands for, or -1 if it is no status. */
static int number_of(const ll_arg *status) {
    if (!status->data || (status->form != LL_RAW && status->size < 2))
        return -1;
    int first = status->data[0] - '0', second = status->data[1] - '0';
    if (first == 9)
        return status->data[1];
    return first >= 0 && first < 9 && second >= 0 && second <= 9 ? first * 10 + second : -1;
}

/* CKERROR never enters Go: it needs no task, works in a forked child, and leaves
 * the message of the call that it is asked about. */
static void explain(const ll_entry *entry, const void *const *pointers, int count, bool ask_cobol) {
    ll_arg args[LL_MAX_ARGS], *result = &args[1];
    ll_describe(entry, args, pointers, count, ask_cobol);
    int number = number_of(&args[0]);
    if (number < 0)
        number = LEGACYLOCK_KSAM_BAD_PARAMETER - KSAM_ERROR;
    char digits[16];
    snprintf(digits, sizeof digits, "%04d", number);
    if (result->form == LL_NUMBER) {
        result->number = number;
        result->stored = true;
        ll_cobol_store(args, count);
        return;
    }
    ll_put(&(ll_frame){.args = args, .count = count}, 1, 0, digits, 4);
}

static const ll_entry ck_error = {.name = "CKERROR", .numbers = LL_NUM(1)};
LL_DEFINE_WITH(explain, CKERROR, ck_error, (const void *status, void *result), status, result)

#define PLAIN(entry, ...) ll_plain(&(entry), (ll_arg[]){__VA_ARGS__}, LL_COUNT(((ll_arg[]){__VA_ARGS__})))
#define ON_FILE(entry, file, ...) PLAIN(entry, ll_native(file), ll_absent(), __VA_ARGS__)

int legacylock_ksam_open(const char *name, int io_type, int a_mode, int *file) {
    return PLAIN(ck_open, ll_string(name), ll_native(io_type), ll_native(a_mode), ll_item(file, sizeof *file));
}

int legacylock_ksam_open_shared(const char *name, int io_type, int a_mode, int *file) {
    return PLAIN(ck_open_shared, ll_string(name), ll_native(io_type), ll_native(a_mode), ll_item(file, sizeof *file));
}

int legacylock_ksam_close(int file) { return PLAIN(ck_close, ll_native(file)); }
int legacylock_ksam_lock(int file, int wait) { return ON_FILE(ck_lock, file, ll_native(wait != 0)); }
int legacylock_ksam_unlock(int file) { return PLAIN(ck_unlock, ll_native(file)); }
int legacylock_ksam_delete(int file) { return PLAIN(ck_delete, ll_native(file)); }

int legacylock_ksam_read(int file, void *record, size_t size) {
    return ON_FILE(ck_read, file, ll_item(record, size), ll_size(size));
}

int legacylock_ksam_read_by_key(int file, void *record, size_t size, const void *key, size_t key_size, int keyloc) {
    return ON_FILE(ck_read_by_key, file, ll_item(record, size), ll_item(key, key_size), ll_native(keyloc), ll_size(size));
}

int legacylock_ksam_start(int file, int relop, const void *key, size_t keylength, int keyloc) {
    return ON_FILE(ck_start, file, ll_native(relop), ll_item(key, keylength), ll_native(keyloc), ll_size(keylength));
}

int legacylock_ksam_write(int file, const void *record, size_t size) {
    return ON_FILE(ck_write, file, ll_item(record, size), ll_size(size));
}

int legacylock_ksam_rewrite(int file, const void *record, size_t size) {
    return ON_FILE(ck_rewrite, file, ll_item(record, size), ll_size(size));
}
