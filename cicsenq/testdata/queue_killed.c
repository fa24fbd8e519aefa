/* queue_killed N COMMAND...
 *
 * Runs queue commands, and is killed just before its Nth write, sync or file
 * lock. It prints each command that returns. The commands are +QUEUE to append,
 * =QUEUE to rewrite item 1, -QUEUE to delete, ?QUEUE to read, and commit and rollback. */
#define _GNU_SOURCE
#include <assert.h>
#include <dlfcn.h>
#include <legacylock.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>

static int countdown;

static void step(void) {
    if (__atomic_sub_fetch(&countdown, 1, __ATOMIC_SEQ_CST) == 0)
        raise(SIGKILL);
}

/* The library's calls of these come here first. Each takes at most four words. */
#define INTERCEPT(name)                                                                   \
    long intercept_##name(long a, long b, long c, long d) __asm__(#name);                 \
    long intercept_##name(long a, long b, long c, long d) {                               \
        step();                                                                           \
        return ((long (*)(long, long, long, long))dlsym(RTLD_NEXT, #name))(a, b, c, d);   \
    }
INTERCEPT(pwrite)
INTERCEPT(pwrite64)
INTERCEPT(fsync)
INTERCEPT(fdatasync)
INTERCEPT(ftruncate)
INTERCEPT(ftruncate64)
INTERCEPT(unlink)
INTERCEPT(fcntl)
INTERCEPT(fcntl64)

static int run(const char *command) {
    char data[100];
    size_t length = sizeof data;
    switch (command[0]) {
    case '+': return legacylock_writeq(command + 1, "added", 5, NULL);
    case '=': return legacylock_rewriteq(command + 1, "rewritten", 9, 1);
    case '-': return legacylock_deleteq(command + 1);
    case '?': return legacylock_readq(command + 1, data, &length, 1, NULL);
    case 'c': return legacylock_syncpoint();
    default: return legacylock_syncpoint_rollback();
    }
}

int main(int count, char **args) {
    countdown = atoi(args[1]);
    for (int i = 2; i < count; i++) {
        int resp = run(args[i]);
        if (resp != LEGACYLOCK_CICS_NORMAL) {
            fprintf(stderr, "%s: %d %s\n", args[i], resp, legacylock_message());
            return 1;
        }
        puts(args[i]);
        fflush(stdout);
    }
    return 0;
}
