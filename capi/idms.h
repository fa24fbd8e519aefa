/* What the two halves of the IDMS entry points share. */
#ifndef LL_IDMS_H
#define LL_IDMS_H

#include "shim.h"

/* Offsets in SUBSCHEMA-CTRL. */
enum {
    LL_ERROR_STATUS = 8,
    LL_DBKEY = 12,
    LL_RECORD_NAME = 16,
    LL_AREA_NAME = 32,
    LL_ERROR_SET = 48,
    LL_ERROR_RECORD = 64,
    LL_ERROR_AREA = 80,
    LL_IDMS_CTRL_SIZE = 96
};

/* #KEEP's detail: its exits are there, and can be read. */
enum { LL_EXITS_READABLE = 1 };

/* No code lies below LL_LOWEST_ADDRESS or has a high byte, as an exit that was
 * left as blanks or as digits does. */
#define LL_HIGHEST_CODE 0x00FFFFFFFFFFFFFFULL

#endif
