/* Ties tasks to threads, and keeps out of Go whoever must not enter it. */
#define _GNU_SOURCE
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "_cgo_export.h"
#include "host.h"

__thread struct ll_thread ll_thread __attribute__((tls_model("initial-exec")));

static const char forked_message[] =
    "this process was forked after legacylock was loaded, and cannot use it; exec a program in the child";
static const char nested_message[] = "a signal handler called legacylock during another call";

static bool fallback_flag = true;
volatile bool *ll_original = &fallback_flag;

static pthread_key_t thread_end;
static char first_round, second_round;

static void in_child(void) { *ll_original = false; }

/* A set-user-id program takes nothing from the environment. */
const char *ll_getenv(const char *name) { return secure_getenv(name); }

const char *ll_refusal(void) { return ll_thread.refusal; }

/* Ends the thread's task. Where Go cannot be entered the task is left, and ends
 * with the process as if that were killed. */
static void leave(bool commit) {
    static const ll_entry entry = {.name = "exit", .serve = llLeave};
    if (*ll_original && ll_thread.caller && !ll_thread.inside && !ll_in_signal_handler()) {
        ll_arg args[] = {ll_native(commit)};
        ll_plain(&entry, args, LL_COUNT(args));
    }
}

static void at_exit(int status, void *unused) {
    (void)unused;
    leave((status & 0xFF) == 0);
}

/* Go lets go of the thread in a destructor of its own, so the signal stack
 * waits for the round after. A destructor of the host's may have begun another
 * task by then. */
static void at_thread_end(void *round) {
    if (round == &first_round || ll_thread.caller) {
        leave(true);
        pthread_setspecific(thread_end, &second_round);
    } else {
        ll_free_signal_stack();
        ll_thread.known = false;
    }
}

__attribute__((constructor)) static void install_hooks(void) {
    bool *page = mmap(NULL, 1, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (page != MAP_FAILED) {
        *page = true;
        ll_original = page;
        madvise(page, 1, MADV_WIPEONFORK);
    }
    pthread_atfork(NULL, NULL, in_child);
    pthread_key_create(&thread_end, at_thread_end);
    on_exit(at_exit, NULL);
}

static void refuse(const ll_entry *entry, ll_frame *frame) {
    static bool told;
    if (entry->refuse)
        entry->refuse(frame);
    else
        frame->result = -1;
    ll_thread.refusal = *ll_original ? nested_message : forked_message;
    if (!*ll_original && !told) {
        char line[sizeof forked_message + 16] = "legacylock: ";
        strcat(strcat(line, forked_message), "\n");
        told = write(STDERR_FILENO, line, strlen(line)) > 0;
    }
}

static void enter(const ll_entry *entry, ll_frame *frame) {
    frame->caller = ll_thread.caller;
    frame->entry = entry->name;
    frame->now = (uint32_t)time(NULL);
    ll_thread.inside = true;
    entry->serve(frame);
    ll_thread.caller = frame->caller;
    ll_thread.inside = false;
}

/* Go may call C, and a thread that is cancelled there would unwind through Go. */
static void enter_uncancellable(const ll_entry *entry, ll_frame *frame) {
    int state, error = errno;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &state);
    enter(entry, frame);
    pthread_setcancelstate(state, NULL);
    errno = error;
}

static void enter_first(const ll_entry *entry, ll_frame *frame) {
    ll_thread.known = frame->new_thread = true;
    pthread_setspecific(thread_end, &first_round);
    ll_make_signals_safe();
    /* Go unblocks some signals in a thread that it adopts. The host keeps its own choice. */
    sigset_t mask;
    pthread_sigmask(SIG_SETMASK, NULL, &mask);
    enter_uncancellable(entry, frame);
    sigdelset(&mask, SIGSEGV);
    sigdelset(&mask, SIGBUS);
    sigdelset(&mask, SIGURG);
    pthread_sigmask(SIG_SETMASK, &mask, NULL);
}

void ll_run(const ll_entry *entry, ll_frame *frame) {
    if (!*ll_original || ll_thread.inside) {
        refuse(entry, frame);
        return;
    }
    if (!ll_thread.known)
        enter_first(entry, frame);
    else if (entry->quick)
        enter(entry, frame);
    else
        enter_uncancellable(entry, frame);
    ll_thread.refusal = NULL;
    if (frame->abend[0])
        ll_abend(frame);
}
