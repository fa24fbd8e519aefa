/* The CODASYL DBMS entry points. */
#include "_cgo_export.h"
#include "legacylock.h"
#include "shim.h"

static void refuse(ll_frame *frame) {
    const unsigned char condition[4] = {0, 0, 0, LEGACYLOCK_DBMS_FAILURE};
    ll_put(frame, 0, 0, condition, sizeof condition);
    frame->result = LEGACYLOCK_DBMS_FAILURE;
}

#define ENTRY(variable, NAME, ...) static const ll_entry variable = {.name = #NAME, .refuse = refuse, __VA_ARGS__}

ENTRY(bind, DBMSBIND, .serve = llDBMSBind);
ENTRY(ready, DBMSREADY, .serve = llDBMSReady);
ENTRY(report, DBMSACCESS, .serve = llDBMSAccess, .numbers = LL_NUM(3), .quick = true);
ENTRY(find_all, DBMSFINDALL, .serve = llDBMSFindAll, .numbers = LL_NUM(3) | LL_NUM(4));
ENTRY(keep, DBMSKEEP, .serve = llDBMSKeep, .numbers = LL_NUM(3), .quick = true);
ENTRY(find, DBMSFIND, .serve = llDBMSFind, .numbers = LL_NUM(2), .quick = true);
ENTRY(current, DBMSCURRENT, .serve = llDBMSCurrent, .numbers = LL_NUM(2), .quick = true);
ENTRY(free_one, DBMSFREE, .serve = llDBMSFree, .numbers = LL_NUM(2), .quick = true);
ENTRY(free_all, DBMSFREEALL, .serve = llDBMSFreeAll);
ENTRY(tenant, DBMSTENANT, .serve = llDBMSTenant, .quick = true);
ENTRY(commit, DBMSCOMMIT, .serve = llDBMSCommit);
ENTRY(rollback, DBMSROLLBACK, .serve = llDBMSRollback);

LL_DEFINE(DBMSBIND, bind, (void *ctrl, const void *subschema), ctrl, subschema)
LL_DEFINE(DBMSREADY, ready, (void *ctrl, const void *realms, const void *mode, const void *wait), ctrl, realms, mode, wait)
LL_DEFINE(DBMSACCESS, report,
          (void *ctrl, const void *verb, const void *record, const void *dbkey, const void *sets, const void *retaining),
          ctrl, verb, record, dbkey, sets, retaining)
LL_DEFINE(DBMSFINDALL, find_all,
          (void *ctrl, const void *keeplist, const void *record, const void *dbkeys, const void *count,
           const void *for_update, const void *sets),
          ctrl, keeplist, record, dbkeys, count, for_update, sets)
LL_DEFINE(DBMSKEEP, keep, (void *ctrl, const void *keeplist, const void *source, const void *offset),
          ctrl, keeplist, source, offset)
LL_DEFINE(DBMSFIND, find, (void *ctrl, const void *source, const void *offset, const void *for_update, const void *retaining),
          ctrl, source, offset, for_update, retaining)
LL_DEFINE(DBMSCURRENT, current, (void *ctrl, const void *source, const void *offset), ctrl, source, offset)
LL_DEFINE(DBMSFREE, free_one, (void *ctrl, const void *source, const void *offset), ctrl, source, offset)
LL_DEFINE(DBMSFREEALL, free_all, (void *ctrl, const void *keeplist), ctrl, keeplist)
LL_DEFINE(DBMSTENANT, tenant, (void *ctrl, const void *set, const void *role, void *result), ctrl, set, role, result)
LL_DEFINE(DBMSCOMMIT, commit, (void *ctrl, const void *retaining), ctrl, retaining)
LL_DEFINE(DBMSROLLBACK, rollback, (void *ctrl), ctrl)

#define CTRL ll_item(ctrl, sizeof *ctrl)

int legacylock_dbms_bind(legacylock_dbms_ctrl *ctrl, const char *subschema) {
    ll_arg args[] = {CTRL, ll_string(subschema)};
    return ll_plain(&bind, args, LL_COUNT(args));
}

int legacylock_dbms_ready(legacylock_dbms_ctrl *ctrl, const char *realms, const char *mode, int wait) {
    ll_arg args[] = {CTRL, ll_string(realms), ll_string(mode), ll_native(wait)};
    return ll_plain(&ready, args, LL_COUNT(args));
}

int legacylock_dbms_access(legacylock_dbms_ctrl *ctrl, const char *verb, const char *record, int64_t dbkey,
                           const char *sets, const char *retaining) {
    ll_arg args[] = {CTRL, ll_string(verb), ll_string(record), ll_native(dbkey), ll_string(sets), ll_string(retaining)};
    return ll_plain(&report, args, LL_COUNT(args));
}

int legacylock_dbms_find_all(legacylock_dbms_ctrl *ctrl, const char *keeplist, const char *record,
                             const int64_t *dbkeys, size_t count, int for_update, const char *sets) {
    /* Go refuses a count that is large enough for the size to wrap. */
    ll_arg args[] = {CTRL,           ll_string(keeplist),   ll_string(record), ll_item(dbkeys, count * sizeof *dbkeys),
                     ll_size(count), ll_native(for_update), ll_string(sets)};
    return ll_plain(&find_all, args, LL_COUNT(args));
}

int legacylock_dbms_keep(legacylock_dbms_ctrl *ctrl, const char *keeplist, const char *source, int32_t offset) {
    ll_arg args[] = {CTRL, ll_string(keeplist), ll_string(source), ll_native(offset)};
    return ll_plain(&keep, args, LL_COUNT(args));
}

int legacylock_dbms_find(legacylock_dbms_ctrl *ctrl, const char *source, int32_t offset, int for_update,
                         const char *retaining) {
    ll_arg args[] = {CTRL, ll_string(source), ll_native(offset), ll_native(for_update), ll_string(retaining)};
    return ll_plain(&find, args, LL_COUNT(args));
}

int legacylock_dbms_current(legacylock_dbms_ctrl *ctrl, const char *source, int32_t offset, int64_t *dbkey) {
    ll_arg args[] = {CTRL, ll_string(source), ll_native(offset), ll_native(0)};
    int condition = ll_plain(&current, args, LL_COUNT(args));
    if (dbkey && args[3].stored)
        *dbkey = args[3].number;
    return condition;
}

int legacylock_dbms_free(legacylock_dbms_ctrl *ctrl, const char *source, int32_t offset) {
    ll_arg args[] = {CTRL, ll_string(source), ll_native(offset)};
    return ll_plain(&free_one, args, LL_COUNT(args));
}

int legacylock_dbms_free_all(legacylock_dbms_ctrl *ctrl, const char *keeplist) {
    ll_arg args[] = {CTRL, ll_string(keeplist)};
    return ll_plain(&free_all, args, LL_COUNT(args));
}

int legacylock_dbms_tenant(legacylock_dbms_ctrl *ctrl, const char *set, const char *role, int *result) {
    char flag = 'N';
    ll_arg args[] = {CTRL, ll_string(set), ll_string(role), result ? ll_item(&flag, 1) : ll_absent()};
    int condition = ll_plain(&tenant, args, LL_COUNT(args));
    if (condition == LEGACYLOCK_DBMS_SUCCESS)
        *result = flag == 'Y';
    return condition;
}

int legacylock_dbms_commit(legacylock_dbms_ctrl *ctrl, int retaining) {
    ll_arg args[] = {CTRL, ll_native(retaining)};
    return ll_plain(&commit, args, LL_COUNT(args));
}

int legacylock_dbms_rollback(legacylock_dbms_ctrl *ctrl) {
    ll_arg args[] = {CTRL};
    return ll_plain(&rollback, args, LL_COUNT(args));
}
