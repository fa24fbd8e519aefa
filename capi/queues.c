/* Temporary storage. A plain function passes no EIB. */
#include "_cgo_export.h"
#include "eib.h"
#include "legacylock.h"

enum { EIB, QUEUE, DATA, LENGTH, ITEM, REWRITE, NUMITEMS = REWRITE, ARG_COUNT };

LL_CICS_ENTRY(writeq, CICSWRITEQ, LL_FN_WRITEQ, .serve = llWriteQ, .numbers = LL_NUM(LENGTH) | LL_NUM(ITEM));
LL_CICS_ENTRY(readq, CICSREADQ, LL_FN_READQ, .serve = llReadQ,
              .numbers = LL_NUM(LENGTH) | LL_NUM(ITEM) | LL_NUM(NUMITEMS));
LL_CICS_ENTRY(deleteq, CICSDELETEQ, LL_FN_DELETEQ, .serve = llDeleteQ);

LL_DEFINE(CICSWRITEQ, writeq,
          (void *eib, const void *queue, const void *data, const void *length, void *item, const void *rewrite), eib,
          queue, data, length, item, rewrite)
LL_DEFINE(CICSREADQ, readq, (void *eib, const void *queue, void *data, void *length, const void *item, void *numitems),
          eib, queue, data, length, item, numitems)
LL_DEFINE(CICSDELETEQ, deleteq, (void *eib, const void *queue), eib, queue)

static int write_item(const char *queue, const void *data, size_t length, int *item, bool rewrite) {
    ll_arg args[ARG_COUNT] = {
        [QUEUE] = ll_string(queue),
        [DATA] = ll_item(data, length),
        [LENGTH] = ll_size(length),
        [ITEM] = ll_native(rewrite ? *item : 0),
        [REWRITE] = ll_native(rewrite),
    };
    int resp = ll_plain(&writeq, args, ARG_COUNT);
    if (item && args[ITEM].stored)
        *item = (int)args[ITEM].number;
    return resp;
}

int legacylock_writeq(const char *queue, const void *data, size_t length, int *item) {
    return write_item(queue, data, length, item, false);
}

int legacylock_rewriteq(const char *queue, const void *data, size_t length, int item) {
    return write_item(queue, data, length, &item, true);
}

int legacylock_readq(const char *queue, void *data, size_t *length, int item, int *items) {
    ll_arg args[ARG_COUNT] = {
        [QUEUE] = ll_string(queue),
        [DATA] = ll_item(data, length ? *length : 0),
        [LENGTH] = length ? ll_size(*length) : ll_absent(),
        [ITEM] = item == LEGACYLOCK_NEXT_ITEM ? ll_absent() : ll_native(item),
        [NUMITEMS] = ll_native(0),
    };
    int resp = ll_plain(&readq, args, ARG_COUNT);
    if (args[LENGTH].stored)
        *length = (size_t)args[LENGTH].number;
    if (items && args[NUMITEMS].stored)
        *items = (int)args[NUMITEMS].number;
    return resp;
}

int legacylock_deleteq(const char *queue) {
    ll_arg args[] = {[EIB] = ll_absent(), [QUEUE] = ll_string(queue)};
    return ll_plain(&deleteq, args, LL_COUNT(args));
}
