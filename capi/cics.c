/* ENQ, DEQ and the CICS commands about the task. A plain function passes no EIB. */
#include "_cgo_export.h"
#include "eib.h"
#include "legacylock.h"

enum { LIFETIME_UOW = 246, LIFETIME_TASK = 233 };

void ll_refuse_cics(ll_frame *frame, unsigned function) {
    const unsigned char function_and_rcode[8] = {(unsigned char)(function >> 8), (unsigned char)function, 0x04};
    const unsigned char resp_and_resp2[8] = {0, 0, 0, LEGACYLOCK_CICS_IOERR};
    ll_put(frame, 0, LL_EIBFN, function_and_rcode, sizeof function_and_rcode);
    ll_put(frame, 0, LL_EIBRESP, resp_and_resp2, sizeof resp_and_resp2);
    frame->result = LEGACYLOCK_CICS_IOERR;
}

LL_CICS_ENTRY(enq, CICSENQ, LL_FN_ENQ, .serve = llEnq, .numbers = LL_NUM(2) | LL_NUM(3), .quick = true);
LL_CICS_ENTRY(deq, CICSDEQ, LL_FN_DEQ, .serve = llDeq, .numbers = LL_NUM(2) | LL_NUM(3), .quick = true);
LL_CICS_ENTRY(syncpoint, CICSSYNC, LL_FN_SYNCPOINT, .serve = llSyncpoint);
LL_CICS_ENTRY(cwa, CICSCWA, LL_FN_ADDRESS, .serve = llAddressCWA);
LL_CICS_ENTRY(abend, CICSABEND, LL_FN_ABEND, .serve = llAbend);

LL_DEFINE(CICSENQ, enq, (void *eib, const void *resource, const void *length, const void *lifetime, const void *nosuspend),
          eib, resource, length, lifetime, nosuspend)
LL_DEFINE(CICSDEQ, deq, (void *eib, const void *resource, const void *length, const void *lifetime),
          eib, resource, length, lifetime)
LL_DEFINE(CICSSYNC, syncpoint, (void *eib, const void *rollback), eib, rollback)
LL_DEFINE(CICSCWA, cwa, (void *eib, void *pointer), eib, pointer)
LL_DEFINE(CICSABEND, abend, (void *eib, const void *code), eib, code)

static inline int enq_or_deq(const ll_entry *entry, const void *name, size_t length, unsigned flags) {
    const unsigned known = LEGACYLOCK_NOSUSPEND | LEGACYLOCK_LIFETIME_TASK | LEGACYLOCK_BY_ADDRESS;
    ll_arg args[] = {
        ll_absent(),
        ll_item(name, length),
        flags & LEGACYLOCK_BY_ADDRESS ? ll_absent() : ll_size(length),
        ll_native(flags & LEGACYLOCK_LIFETIME_TASK ? LIFETIME_TASK : LIFETIME_UOW),
        ll_native(flags & LEGACYLOCK_NOSUSPEND),
        ll_native(flags & ~known),
    };
    return ll_plain(entry, args, LL_COUNT(args));
}

int legacylock_enq(const void *name, size_t length, unsigned flags) { return enq_or_deq(&enq, name, length, flags); }
int legacylock_deq(const void *name, size_t length, unsigned flags) { return enq_or_deq(&deq, name, length, flags); }

static int with_one(const ll_entry *entry, ll_arg arg) {
    ll_arg args[] = {ll_absent(), arg};
    return ll_plain(entry, args, LL_COUNT(args));
}

int legacylock_syncpoint(void) { return with_one(&syncpoint, ll_native(false)); }
int legacylock_syncpoint_rollback(void) { return with_one(&syncpoint, ll_native(true)); }
int legacylock_cwa(void **area) { return with_one(&cwa, ll_item(area, sizeof *area)); }
int legacylock_abend(const char *code) { return with_one(&abend, ll_string(code)); }
