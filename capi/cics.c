/* The CICS commands about the task. A plain function passes no EIB. */
#include "_cgo_export.h"
#include "eib.h"
#include "legacylock.h"

void ll_refuse_cics(ll_frame *frame, unsigned function) {
    const unsigned char function_and_rcode[8] = {(unsigned char)(function >> 8), (unsigned char)function, 0x04};
    const unsigned char resp_and_resp2[8] = {0, 0, 0, LEGACYLOCK_CICS_IOERR};
    ll_put(frame, 0, LL_EIBFN, function_and_rcode, sizeof function_and_rcode);
    ll_put(frame, 0, LL_EIBRESP, resp_and_resp2, sizeof resp_and_resp2);
    frame->result = LEGACYLOCK_CICS_IOERR;
}

LL_CICS_ENTRY(syncpoint, CICSSYNC, LL_FN_SYNCPOINT, .serve = llSyncpoint);
LL_CICS_ENTRY(cwa, CICSCWA, LL_FN_ADDRESS, .serve = llAddressCWA);
LL_CICS_ENTRY(abend, CICSABEND, LL_FN_ABEND, .serve = llAbend);

LL_DEFINE(CICSSYNC, syncpoint, (void *eib, const void *rollback), eib, rollback)
LL_DEFINE(CICSCWA, cwa, (void *eib, void *pointer), eib, pointer)
LL_DEFINE(CICSABEND, abend, (void *eib, const void *code), eib, code)

static int with_one(const ll_entry *entry, ll_arg arg) {
    ll_arg args[] = {ll_absent(), arg};
    return ll_plain(entry, args, LL_COUNT(args));
}

int legacylock_syncpoint(void) { return with_one(&syncpoint, ll_native(false)); }
int legacylock_syncpoint_rollback(void) { return with_one(&syncpoint, ll_native(true)); }
int legacylock_cwa(void **area) { return with_one(&cwa, ll_item(area, sizeof *area)); }
int legacylock_abend(const char *code) { return with_one(&abend, ll_string(code)); }
