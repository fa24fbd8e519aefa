/* Lets the host's signal handlers and the Go runtime share a process. */
#define _GNU_SOURCE
#include <pthread.h>
#include <sys/mman.h>

#include "host.h"

/* Room for a handler that closes files and exits, as libcob's does. */
#define SIGNAL_STACK_SIZE (512 * 1024)

static const int faults[] = {SIGSEGV, SIGBUS};
static struct sigaction go_action, host_actions[LL_COUNT(faults)];
static sigset_t loader_mask;

/* Go's threads inherit the mask that is in force when its constructor runs,
 * which is between these two. With all signals blocked there, the host's go to
 * the host's own threads, where its handlers and its sigwait() expect them. */
__attribute__((constructor(101))) static void before_go(void) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &loader_mask);
}

__attribute__((constructor)) static void after_go(void) {
    sigaction(SIGSEGV, NULL, &go_action);
    pthread_sigmask(SIG_SETMASK, &loader_mask, NULL);
}

/* A fault during a call, from a wild pointer or a table that was cut short, goes
 * to Go, which makes a status of it. Any other is the host's. */
static void on_fault(int signal, siginfo_t *info, void *context) {
    const struct sigaction *action = &host_actions[signal == faults[1]];
    if (ll_thread.inside && info->si_code > 0)
        action = &go_action;
    else if (action->sa_flags & SA_RESETHAND)
        sigaction(signal, &(struct sigaction){.sa_handler = SIG_DFL}, NULL);

    if (action->sa_flags & SA_SIGINFO)
        action->sa_sigaction(signal, info, context);
    else
        action->sa_handler(signal);
}

static bool is_handler(const struct sigaction *action) {
    return action->sa_handler != SIG_DFL && action->sa_handler != SIG_IGN;
}

static void adjust_handlers(void) {
    for (int signal = 1; signal < NSIG; signal++) {
        struct sigaction action;
        if (sigaction(signal, NULL, &action) == 0 && is_handler(&action) && !(action.sa_flags & SA_ONSTACK)) {
            action.sa_flags |= SA_ONSTACK;
            sigaction(signal, &action, NULL);
        }
    }
}

static void share_faults(void) {
    for (int i = 0; i < LL_COUNT(faults) && is_handler(&go_action); i++) {
        struct sigaction action;
        if (sigaction(faults[i], NULL, &action) == 0 && is_handler(&action) && action.sa_handler != go_action.sa_handler) {
            host_actions[i] = action;
            action.sa_sigaction = on_fault;
            action.sa_flags = (action.sa_flags | SA_SIGINFO | SA_ONSTACK) & ~(int)SA_RESETHAND;
            sigaction(faults[i], &action, NULL);
        }
    }
}

/* During a call the thread runs on a Go stack of a few kilobytes, which a
 * handler would overrun into Go's heap. */
void ll_make_signals_safe(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    stack_t stack;
    if (sigaltstack(NULL, &stack) == 0 && stack.ss_flags & SS_DISABLE) {
        stack = (stack_t){.ss_size = SIGNAL_STACK_SIZE};
        stack.ss_sp = mmap(NULL, stack.ss_size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
        if (stack.ss_sp != MAP_FAILED && sigaltstack(&stack, NULL) == 0)
            ll_thread.signal_stack = stack.ss_sp;
    }
    adjust_handlers();
    /* Once only: a handler installed later may pass faults on to on_fault. */
    pthread_once(&once, share_faults);
}

void ll_free_signal_stack(void) {
    if (ll_thread.signal_stack && sigaltstack(&(stack_t){.ss_flags = SS_DISABLE}, NULL) == 0)
        munmap(ll_thread.signal_stack, SIGNAL_STACK_SIZE);
    ll_thread.signal_stack = NULL;
}

bool ll_in_signal_handler(void) {
    stack_t stack;
    return sigaltstack(NULL, &stack) == 0 && stack.ss_flags & SS_ONSTACK;
}
