/* What the CICS entry points share. */
#ifndef LL_EIB_H
#define LL_EIB_H

#include "shim.h"

/* Reports IOERR for the command whose EIBFN is `function`. */
void ll_refuse_cics(ll_frame *frame, unsigned function);

/* Defines the entry of a CICS command. */
#define LL_CICS_ENTRY(variable, NAME, function, ...)                                        \
    static void refuse_##variable(ll_frame *frame) { ll_refuse_cics(frame, function); }     \
    static const ll_entry variable = {.name = #NAME, .refuse = refuse_##variable, __VA_ARGS__}

/* An ENQ or DEQ that needs no frame. */
enum { LL_MAX_ENQ_NAME = 255 };
typedef struct {
    const void *name;
    uint32_t length, now;
    bool is_deq, for_task, nosuspend;
    bool done; /* Go sets it after a NORMAL */
} ll_direct;

/* EIBFN. */
enum {
    LL_FN_ADDRESS = 0x0202,
    LL_FN_WRITEQ = 0x0A02,
    LL_FN_READQ = 0x0A04,
    LL_FN_DELETEQ = 0x0A06,
    LL_FN_ABEND = 0x0E0C,
    LL_FN_ENQ = 0x1204,
    LL_FN_DEQ = 0x1206,
    LL_FN_SYNCPOINT = 0x1602
};

/* Offsets in DFHEIBLK. */
enum { LL_EIBFN = 27, LL_EIBRCODE = 29, LL_EIBRESP = 76, LL_EIBRESP2 = 80, LL_EIB_SIZE = 85 };

#endif
