/* What the C side and the Go side of the boundary share.
 *
 * C describes a call's parameters in a frame on its own stack and crosses into
 * Go once. C does only what Go cannot: ask libcob, and answer a caller that
 * must not enter Go at all. */
#ifndef LL_SHIM_H
#define LL_SHIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* How much is known of a parameter. */
enum ll_form {
    LL_ABSENT,   /* left off, OMITTED or NULL */
    LL_BY_VALUE, /* not a pointer at all */
    LL_RAW,      /* a pointer and no more: the contract's layout is trusted */
    LL_ITEM,     /* `size` bytes */
    LL_NUMBER,   /* `size` bytes that COBOL declared as a number, which is in `number` */
    LL_NATIVE,   /* a plain function's integer, in `number` */
    LL_STRING    /* a plain function's string of `size` bytes */
};

typedef struct {
    unsigned char *data; /* the caller's; Go uses it only during the call */
    int64_t size;
    int64_t number;
    uint8_t form;
    bool constant; /* a literal or a copy, which must not be written */
    bool stored;   /* Go has set `number` */
} ll_arg;

typedef struct {
    void *caller;      /* Go's state for this thread; Go may replace it */
    const char *entry; /* the entry point's name */
    ll_arg *args;
    int32_t count;
    uint32_t now;
    bool plain;        /* the caller is a plain C function */
    bool new_thread;
    int32_t result;    /* the status, as the plain functions return it */
    int32_t detail;    /* anything more that an entry's Go half tells its C half */
    const char *text;  /* a message; Go's, and valid until the thread's next call */
    char abend[8];     /* the abend code, if the task has abended */
} ll_frame;

typedef struct {
    const char *name;
    void (*serve)(ll_frame *);  /* the Go half */
    void (*refuse)(ll_frame *); /* reports the system's failure status without Go */
    unsigned numbers;           /* LL_NUM(i) for each parameter that is a number */
    bool quick;                 /* a warm call never goes from Go back into C */
} ll_entry;

#define LL_NUM(i) (1u << (i))
#define LL_MAX_ARGS 7
#define LL_COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* Nothing is mapped this low, so such a pointer is a number passed by value. Go
 * would take it for corruption. */
#define LL_LOWEST_ADDRESS 4096

/* Makes the call that `frame` describes. After an abend it may not return. */
void ll_run(const ll_entry *entry, ll_frame *frame);

/* Makes an upper-case call, and returns its frame's detail and result. */
typedef struct {
    int32_t result, detail;
} ll_outcome;
ll_outcome ll_call(const ll_entry *entry, const void *const *pointers, int count, bool ask_cobol);

/* Makes a plain function's call, and returns its status. */
int ll_plain(const ll_entry *entry, ll_arg *args, int count);

/* Defines an upper-case entry point, which returns 0, and the twin that the
 * header binds its name to. */
#define LL_DEFINE(...) LL_DEFINE_WITH(ll_call, __VA_ARGS__)
#define LL_DEFINE_WITH(call, NAME, entry, parameters, ...)    \
    int cobol_##NAME parameters __asm__(#NAME);               \
    int cobol_##NAME parameters {                             \
        const void *pointers[] = {__VA_ARGS__};               \
        call(&(entry), pointers, LL_COUNT(pointers), true);   \
        return 0;                                             \
    }                                                         \
    int NAME parameters {                                     \
        const void *pointers[] = {__VA_ARGS__};               \
        call(&(entry), pointers, LL_COUNT(pointers), false);  \
        return 0;                                             \
    }

/* A plain function's parameters. NULL makes an absent one. */
static inline ll_arg ll_absent(void) { return (ll_arg){.form = LL_ABSENT}; }
static inline ll_arg ll_native(int64_t number) { return (ll_arg){.number = number, .form = LL_NATIVE}; }
static inline int64_t ll_clamp(size_t size) { return size > INT64_MAX ? INT64_MAX : (int64_t)size; }
static inline ll_arg ll_size(size_t size) { return ll_native(ll_clamp(size)); }
static inline ll_arg ll_item(const void *data, size_t size) {
    if (data && (uintptr_t)data < LL_LOWEST_ADDRESS)
        return (ll_arg){.form = LL_BY_VALUE};
    return (ll_arg){.data = (unsigned char *)data, .size = ll_clamp(size), .form = data ? LL_ITEM : LL_ABSENT};
}
ll_arg ll_string(const char *text);

/* For a refusal: writes into parameter i, if it is there and long enough. */
void ll_put(ll_frame *frame, int i, size_t offset, const void *bytes, size_t size);

/* Why the thread's last call was refused without entering Go, or NULL. */
const char *ll_refusal(void);

/* For Go. */
const char *ll_getenv(const char *name);
const char *ll_program_name(void);

#endif
