/* The DL/I calls. */
#include <string.h>

#include "_cgo_export.h"
#include "legacylock.h"
#include "shim.h"

static void refuse_at(ll_frame *frame, int pcb) {
    const char status[2] = {LEGACYLOCK_DLI_FAILURE >> 8, LEGACYLOCK_DLI_FAILURE & 0xFF};
    ll_put(frame, pcb, offsetof(legacylock_dli_pcb, status), status, sizeof status);
    frame->result = LEGACYLOCK_DLI_FAILURE;
}
static void refuse(ll_frame *frame) { refuse_at(frame, 0); }
static void refuse_access(ll_frame *frame) { refuse_at(frame, 1); }

static const ll_entry schedule = {.name = "DLIPCB", .serve = llDLISchedule, .refuse = refuse};
static const ll_entry report = {.name = "DLIACCESS", .serve = llDLIAccess, .refuse = refuse_access};
static const ll_entry deq = {.name = "DLIDEQ", .serve = llDLIDeq, .refuse = refuse};
static const ll_entry term = {.name = "DLITERM", .serve = llDLITerm, .refuse = refuse};

LL_DEFINE(DLIPCB, schedule, (void *pcb, const void *organization, const void *segment_types), pcb, organization,
          segment_types)
LL_DEFINE(DLIACCESS, report, (const void *function, void *pcb, const void *path, const void *q_class), function, pcb,
          path, q_class)
LL_DEFINE(DLIDEQ, deq, (void *pcb, const void *q_class), pcb, q_class)
LL_DEFINE(DLITERM, term, (void *pcb), pcb)

static ll_arg mask(legacylock_dli_pcb *pcb) { return ll_item(pcb, sizeof *pcb); }

int legacylock_dli_schedule(legacylock_dli_pcb *pcb, const char *organization, const char *segment_types) {
    ll_arg args[] = {mask(pcb), ll_string(organization), ll_string(segment_types)};
    return ll_plain(&schedule, args, LL_COUNT(args));
}

/* DLIPATH.cpy. */
typedef struct {
    unsigned char levels[2];
    struct {
        char segment[8];
        unsigned char key_length[2], key[256];
    } level[15];
} path_layout;

/* Returns what keeps the path from being laid out, or NULL. */
static const char *lay_out(path_layout *out, const legacylock_dli_level *path, size_t levels) {
    if ((uintptr_t)path < LL_LOWEST_ADDRESS)
        return "is missing";
    if (levels < 1 || levels > LL_COUNT(out->level))
        return "must have 1 to 15 levels";
    out->levels[0] = 0;
    out->levels[1] = (unsigned char)levels;
    for (size_t i = 0; i < levels; i++) {
        size_t name = path[i].segment ? strlen(path[i].segment) : 0, key = path[i].key_length;
        if (name < 1 || name > sizeof out->level[i].segment)
            return "has a segment name that is not 1 to 8 bytes";
        if (key > sizeof out->level[i].key)
            return "has a key of over 256 bytes";
        if (key > 0 && (uintptr_t)path[i].key < LL_LOWEST_ADDRESS)
            return "has a key length with no key";
        memset(out->level[i].segment, ' ', sizeof out->level[i].segment);
        memcpy(out->level[i].segment, path[i].segment, name);
        out->level[i].key_length[0] = (unsigned char)(key >> 8);
        out->level[i].key_length[1] = (unsigned char)key;
        if (key > 0)
            memcpy(out->level[i].key, path[i].key, key);
    }
    return NULL;
}

int legacylock_dli_access(const char *function, legacylock_dli_pcb *pcb, const legacylock_dli_level *path,
                          size_t levels, char q_class) {
    path_layout layout;
    const char *fault = lay_out(&layout, path, levels);
    ll_arg args[] = {ll_string(function), mask(pcb), ll_item(&layout, sizeof layout), ll_item(&q_class, 1),
                     ll_string(fault)};
    return ll_plain(&report, args, LL_COUNT(args));
}

int legacylock_dli_deq(legacylock_dli_pcb *pcb, char q_class) {
    ll_arg args[] = {mask(pcb), ll_item(&q_class, 1)};
    return ll_plain(&deq, args, LL_COUNT(args));
}

int legacylock_dli_term(legacylock_dli_pcb *pcb) {
    ll_arg args[] = {mask(pcb)};
    return ll_plain(&term, args, LL_COUNT(args));
}
