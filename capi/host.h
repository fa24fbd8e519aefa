/* How the C files live inside someone else's process. */
#ifndef LL_HOST_H
#define LL_HOST_H

#include <signal.h>

#include "shim.h"

struct ll_thread {
    void *caller;
    const char *refusal;
    void *signal_stack;
    volatile sig_atomic_t inside; /* a call is under way */
    bool known;                   /* the thread has called before */
};

/* Signal handlers read it, so reaching it must not allocate. */
extern __thread struct ll_thread ll_thread __attribute__((tls_model("initial-exec")));

/* True in the process that loaded the library. The kernel clears it in every
 * child, however that was made. */
extern volatile bool *ll_original __attribute__((visibility("hidden")));

/* Whether Go may be entered with none of ll_run's preparations. */
static inline bool ll_may_enter_directly(void) {
    return ll_thread.caller && !ll_thread.inside && !ll_thread.refusal && *ll_original;
}

/* signals.c */
void ll_make_signals_safe(void);
void ll_free_signal_stack(void);
bool ll_in_signal_handler(void);

/* cobol.c */
bool ll_cobol_describe(ll_arg *args, int count, unsigned numbers);
void ll_cobol_store(const ll_arg *args, int count);
_Noreturn void ll_stop_run(int status);

/* Describes an upper-case call's parameters, and reports whether libcob helped. */
static inline bool ll_describe(const ll_entry *entry, ll_arg *args, const void *const *pointers, int count, bool ask_cobol) {
    for (int i = 0; i < count; i++) {
        uintptr_t address = (uintptr_t)pointers[i];
        args[i] = (ll_arg){.data = address < LL_LOWEST_ADDRESS ? NULL : (unsigned char *)address,
                           .form = address == 0 ? LL_ABSENT : address < LL_LOWEST_ADDRESS ? LL_BY_VALUE : LL_RAW};
    }
    return ask_cobol && ll_cobol_describe(args, count, entry->numbers);
}

/* abend.c */
void ll_abend(const ll_frame *frame);

#endif
