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

/* signals.c */
void ll_make_signals_safe(void);
void ll_free_signal_stack(void);
bool ll_in_signal_handler(void);

/* cobol.c */
bool ll_cobol_describe(ll_arg *args, int count, unsigned numbers);
void ll_cobol_store(const ll_arg *args, int count);
_Noreturn void ll_stop_run(int status);

/* abend.c */
void ll_abend(const ll_frame *frame);

#endif
