/* ENQ and DEQ.
 *
 * These are called far more often than anything else, so a well-formed call by
 * name, from a task that has used them before, skips the frame. If it fails, a
 * second crossing reports that in the usual way. */
#include <string.h>
#include <time.h>

#include "_cgo_export.h"
#include "eib.h"
#include "host.h"
#include "legacylock.h"

enum { LIFETIME_UOW = 246, LIFETIME_TASK = 233 };
enum { EIB, RESOURCE, LENGTH, LIFETIME, NOSUSPEND, UNKNOWN_FLAGS, ARG_COUNT };

LL_CICS_ENTRY(enq, CICSENQ, LL_FN_ENQ, .serve = llEnq, .numbers = LL_NUM(LENGTH) | LL_NUM(LIFETIME), .quick = true);
LL_CICS_ENTRY(deq, CICSDEQ, LL_FN_DEQ, .serve = llDeq, .numbers = LL_NUM(LENGTH) | LL_NUM(LIFETIME), .quick = true);

static inline bool try_directly(const ll_entry *entry, const void *name, uint64_t length, unsigned flags) {
    if (length - 1 >= LL_MAX_ENQ_NAME || (uintptr_t)name < LL_LOWEST_ADDRESS || !ll_may_enter_directly())
        return false;
    ll_direct call = {.name = name, .length = (uint32_t)length, .is_deq = entry == &deq,
                      .for_task = flags & LEGACYLOCK_LIFETIME_TASK, .nosuspend = flags & LEGACYLOCK_NOSUSPEND};
    if (!call.is_deq)
        call.now = (uint32_t)time(NULL);
    ll_thread.inside = true;
    llEnqOrDeqDirectly(ll_thread.caller, &call);
    ll_thread.inside = false;
    return call.done;
}

static int in_frame(const ll_entry *entry, const void *name, size_t length, unsigned flags, unsigned unknown) {
    ll_arg args[ARG_COUNT] = {
        [RESOURCE] = ll_item(name, length),
        [LENGTH] = flags & LEGACYLOCK_BY_ADDRESS ? ll_absent() : ll_size(length),
        [LIFETIME] = ll_native(flags & LEGACYLOCK_LIFETIME_TASK ? LIFETIME_TASK : LIFETIME_UOW),
        [NOSUSPEND] = ll_native(flags & LEGACYLOCK_NOSUSPEND),
        [UNKNOWN_FLAGS] = ll_native(unknown),
    };
    return ll_plain(entry, args, ARG_COUNT);
}

static inline int plain(const ll_entry *entry, const void *name, size_t length, unsigned flags) {
    unsigned unusual = flags & ~(LEGACYLOCK_NOSUSPEND | LEGACYLOCK_LIFETIME_TASK);
    if (!unusual && try_directly(entry, name, length, flags))
        return LEGACYLOCK_CICS_NORMAL;
    return in_frame(entry, name, length, flags, unusual & ~LEGACYLOCK_BY_ADDRESS);
}

int legacylock_enq(const void *name, size_t length, unsigned flags) { return plain(&enq, name, length, flags); }
int legacylock_deq(const void *name, size_t length, unsigned flags) { return plain(&deq, name, length, flags); }

static inline bool has_bytes(const ll_arg *arg, int64_t size) {
    return arg->form == LL_RAW || (arg->form == LL_ITEM && arg->size >= size);
}

/* A number in one of its two usual forms, or else -1. */
static inline int64_t usual_number(const ll_arg *arg, int width) {
    if (arg->form != LL_RAW)
        return arg->form == LL_NUMBER ? arg->number : -1;
    int64_t number = 0;
    for (int i = 0; i < width; i++)
        number = number << 8 | arg->data[i];
    return number;
}

static inline void upper_case(const ll_entry *entry, const void *const *pointers, int count, bool ask_cobol) {
    ll_arg args[LL_MAX_ARGS];
    ll_describe(entry, args, pointers, count, ask_cobol);
    int64_t length = usual_number(&args[LENGTH], 2);
    int64_t lifetime = args[LIFETIME].form == LL_ABSENT ? LIFETIME_UOW : usual_number(&args[LIFETIME], 4);
    const ll_arg *nosuspend = count > NOSUSPEND && args[NOSUSPEND].form != LL_ABSENT ? &args[NOSUSPEND] : NULL;

    if (has_bytes(&args[EIB], LL_EIB_SIZE) && !args[EIB].constant && has_bytes(&args[RESOURCE], length) &&
        (lifetime == LIFETIME_UOW || lifetime == LIFETIME_TASK) && (!nosuspend || has_bytes(nosuspend, 1))) {
        unsigned flags = (lifetime == LIFETIME_TASK ? LEGACYLOCK_LIFETIME_TASK : 0) |
                         (nosuspend && (*nosuspend->data | 0x20) == 'y' ? LEGACYLOCK_NOSUSPEND : 0);
        if (try_directly(entry, args[RESOURCE].data, (uint64_t)length, flags)) {
            const unsigned char function_and_rcode[8] = {LL_FN_ENQ >> 8, (entry == &deq ? LL_FN_DEQ : LL_FN_ENQ) & 0xFF};
            memcpy(args[EIB].data + LL_EIBFN, function_and_rcode, sizeof function_and_rcode);
            memset(args[EIB].data + LL_EIBRESP, 0, 8);
            return;
        }
    }
    ll_run(entry, &(ll_frame){.args = args, .count = count});
}

LL_DEFINE_WITH(upper_case, CICSENQ, enq,
               (void *eib, const void *resource, const void *length, const void *lifetime, const void *nosuspend),
               eib, resource, length, lifetime, nosuspend)
LL_DEFINE_WITH(upper_case, CICSDEQ, deq, (void *eib, const void *resource, const void *length, const void *lifetime),
               eib, resource, length, lifetime)
