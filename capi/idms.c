/* The IDMS entry points. */
#include <string.h>

#include "_cgo_export.h"
#include "idms.h"
#include "legacylock.h"

enum { KEEP_MAJOR = 51 };

static void refuse_with(ll_frame *frame, int major, int minor) {
    const char status[4] = {(char)('0' + major / 10), (char)('0' + major % 10), (char)('0' + minor / 10), (char)('0' + minor % 10)};
    ll_put(frame, 0, LL_ERROR_STATUS, status, sizeof status);
    frame->result = 100 * major + minor;
}

static bool is_word(const ll_arg *arg, const char *word) {
    size_t size = arg->form == LL_RAW || arg->size > 16 ? 16 : (size_t)arg->size, i = 0;
    for (; word[i]; i++) {
        if (i == size || (arg->data[i] != word[i] && arg->data[i] != (word[i] | 0x20)))
            return false;
    }
    return i == size || arg->data[i] == ' ' || arg->data[i] == 0;
}

/* The major code of IDMSACCESS is its verb's. */
static int major_of_verb(const ll_arg *verb) {
    static const struct {
        const char *name;
        int major;
    } verbs[] = {{"FIND", 3},    {"OBTAIN", 3},      {"GET", 5},    {"STORE", 12}, {"MODIFY", 8},
                 {"CONNECT", 7}, {"DISCONNECT", 11}, {"PREFIX", 7}, {"ERASE", 2},  {"ERASE-LOGICAL", 2}};
    for (int i = 0; verb->data && i < LL_COUNT(verbs); i++) {
        if (is_word(verb, verbs[i].name))
            return verbs[i].major;
    }
    return 0;
}

#define ENTRY(variable, NAME, major, minor, ...)                                         \
    static void refuse_##variable(ll_frame *frame) { refuse_with(frame, major, minor); } \
    static const ll_entry variable = {.name = #NAME, .refuse = refuse_##variable, __VA_ARGS__}

ENTRY(bind, IDMSBIND, 14, LEGACYLOCK_IDMS_FAILURE, .serve = llIDMSBind);
ENTRY(ready, IDMSREADY, 9, LEGACYLOCK_IDMS_FAILURE, .serve = llIDMSReady);
ENTRY(report, IDMSACCESS, major_of_verb(&frame->args[1]), LEGACYLOCK_IDMS_FAILURE, .serve = llIDMSAccess,
      .numbers = LL_NUM(3), .quick = true);
ENTRY(current, IDMSCURRENT, 15, LEGACYLOCK_IDMS_FAILURE, .serve = llIDMSCurrent, .quick = true);
ENTRY(keep_current, IDMSKEEPCUR, 6, LEGACYLOCK_IDMS_FAILURE, .serve = llIDMSKeepCurrent, .quick = true);
ENTRY(keep, IDMSKEEP, KEEP_MAJOR, LEGACYLOCK_KEEP_UNREACHABLE % 100, .serve = llIDMSKeep, .numbers = LL_NUM(2));
ENTRY(commit, IDMSCOMMIT, 18, LEGACYLOCK_IDMS_FAILURE, .serve = llIDMSCommit, .quick = true);
ENTRY(rollback, IDMSROLLBACK, 19, LEGACYLOCK_IDMS_FAILURE, .serve = llIDMSRollback);
ENTRY(finish, IDMSFINISH, 1, LEGACYLOCK_IDMS_FAILURE, .serve = llIDMSFinish);

LL_DEFINE(IDMSBIND, bind, (void *ctrl, const void *subschema), ctrl, subschema)
LL_DEFINE(IDMSREADY, ready, (void *ctrl, const void *area, const void *mode), ctrl, area, mode)
LL_DEFINE(IDMSACCESS, report, (void *ctrl, const void *verb, const void *record, const void *dbkey, const void *sets),
          ctrl, verb, record, dbkey, sets)
LL_DEFINE(IDMSCURRENT, current, (void *ctrl, const void *name), ctrl, name)
LL_DEFINE(IDMSKEEPCUR, keep_current, (void *ctrl, const void *name, const void *exclusive), ctrl, name, exclusive)
LL_DEFINE(IDMSKEEP, keep, (void *ctrl, const void *request, void *notification), ctrl, request, notification)
LL_DEFINE(IDMSCOMMIT, commit, (void *ctrl, const void *all), ctrl, all)
LL_DEFINE(IDMSROLLBACK, rollback, (void *ctrl, const void *and_continue), ctrl, and_continue)
LL_DEFINE(IDMSFINISH, finish, (void *ctrl), ctrl)

#define CTRL ll_item(ctrl, sizeof *ctrl)

int legacylock_idms_bind(legacylock_idms_ctrl *ctrl, const char *subschema) {
    ll_arg args[] = {CTRL, ll_string(subschema)};
    return ll_plain(&bind, args, LL_COUNT(args));
}

int legacylock_idms_ready(legacylock_idms_ctrl *ctrl, const char *area, const char *mode) {
    ll_arg args[] = {CTRL, ll_string(area), ll_string(mode)};
    return ll_plain(&ready, args, LL_COUNT(args));
}

int legacylock_idms_access(legacylock_idms_ctrl *ctrl, const char *verb, const char *record, int32_t dbkey,
                           const char *sets) {
    ll_arg args[] = {CTRL, ll_string(verb), ll_string(record), ll_native(dbkey), ll_string(sets)};
    return ll_plain(&report, args, LL_COUNT(args));
}

int legacylock_idms_current(legacylock_idms_ctrl *ctrl, const char *name, int32_t *dbkey) {
    ll_arg args[] = {CTRL, ll_string(name), ll_native(0)};
    int status = ll_plain(&current, args, LL_COUNT(args));
    if (dbkey && args[2].stored)
        *dbkey = (int32_t)args[2].number;
    return status;
}

int legacylock_idms_keep_current(legacylock_idms_ctrl *ctrl, const char *name, int exclusive) {
    ll_arg args[] = {CTRL, ll_string(name), ll_native(exclusive)};
    return ll_plain(&keep_current, args, LL_COUNT(args));
}

int legacylock_idms_keep_longterm(legacylock_idms_ctrl *ctrl, const legacylock_keep_request *request, int *flags) {
    ll_arg args[] = {CTRL, ll_item(request, sizeof *request), ll_native(0)};
    int status = ll_plain(&keep, args, LL_COUNT(args));
    if (flags && args[2].stored)
        *flags = (int)args[2].number;
    return status;
}

int legacylock_idms_commit(legacylock_idms_ctrl *ctrl, int all) {
    ll_arg args[] = {CTRL, ll_native(all)};
    return ll_plain(&commit, args, LL_COUNT(args));
}

int legacylock_idms_rollback(legacylock_idms_ctrl *ctrl, int and_continue) {
    ll_arg args[] = {CTRL, ll_native(and_continue)};
    return ll_plain(&rollback, args, LL_COUNT(args));
}

int legacylock_idms_finish(legacylock_idms_ctrl *ctrl) {
    ll_arg args[] = {CTRL};
    return ll_plain(&finish, args, LL_COUNT(args));
}

/* #KEEP has no block, and calls its exits once Go has returned. */

static void refuse_hash_keep(ll_frame *frame) {
    const ll_arg *exits = &frame->args[2];
    if (exits->form == LL_RAW || (exits->form == LL_ITEM && exits->size >= (int64_t)sizeof(legacylock_keep_exits)))
        frame->detail = LL_EXITS_READABLE;
    frame->result = LEGACYLOCK_KEEP_UNREACHABLE;
}

static int hash_keep(const void *request, void *register0, const void *exits, bool ask_cobol) {
    static const ll_entry entry = {.name = "#KEEP", .serve = llHashKeep, .refuse = refuse_hash_keep, .numbers = LL_NUM(1)};
    const void *pointers[] = {request, register0, exits};
    ll_outcome outcome = ll_call(&entry, pointers, LL_COUNT(pointers), ask_cobol);
    if (outcome.result != LEGACYLOCK_KEEP_OK && outcome.detail == LL_EXITS_READABLE) {
        legacylock_keep_exits given;
        memcpy(&given, exits, sizeof given);
        void (*taken)(void) = given.error;
        if (outcome.result == LEGACYLOCK_KEEP_MUST_WAIT && given.nwtxit)
            taken = given.nwtxit;
        if (outcome.result == LEGACYLOCK_KEEP_DEADLOCK && given.deadxit)
            taken = given.deadxit;
        if ((uintptr_t)taken >= LL_LOWEST_ADDRESS && (uintptr_t)taken <= LL_HIGHEST_CODE)
            taken();
    }
    return outcome.result % 100;
}

int cobol_hash_keep(const void *request, void *register0, const void *exits) __asm__("_23KEEP");
int cobol_hash_keep(const void *request, void *register0, const void *exits) {
    return hash_keep(request, register0, exits, true);
}

int legacylock_hash_keep(const legacylock_keep_request *request, void *register0, const legacylock_keep_exits *exits) {
    return hash_keep(request, register0, exits, false);
}
