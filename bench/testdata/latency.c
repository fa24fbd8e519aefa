/* How long a fault takes to reach those it concerns. Usage: latency kill|deadlock
 * Prints the median and the 99th percentile in ms. */
#define _GNU_SOURCE
#include <legacylock.h>
#include <pthread.h>
#include <signal.h>
#include <string.h>

#include "crowd.h"

enum { SAMPLES = 300 };

struct board {
    _Atomic int holding;
    _Atomic double started;
    pid_t victim;
    unsigned pause;
};
static struct board *board;

static void *kill_later(void *unused) {
    usleep(board->pause);
    board->started = now_ns();
    MUST(kill(board->victim, SIGKILL) == 0);
    return unused;
}

static void go_on(const char *code, const char *message, void *context) {
    (void)message, (void)context;
    MUST(strcmp(code, "AKCS") == 0);
}

/* From kill() until the waiter has the lock, which takes in the kernel's tearing down of the holder. */
static double after_kill(void) {
    pthread_t killer;
    MUST(pthread_create(&killer, NULL, kill_later, NULL) == 0 && legacylock_enq("THEIRS", 6, 0) == 0);
    double taken = now_ns() - board->started;
    MUST(pthread_join(killer, NULL) == 0);
    return taken;
}

/* From the request that closes the cycle until it returns, abend and all. */
static double after_deadlock(void) {
    usleep(board->pause);
    double start = now_ns();
    MUST(legacylock_enq("THEIRS", 6, 0) == LEGACYLOCK_CICS_IOERR);
    return now_ns() - start;
}

static int ascending(const void *a, const void *b) { return *(const double *)a > *(const double *)b ? 1 : -1; }

int main(int argc, char **argv) {
    MUST(argc == 2);
    int killing = strcmp(argv[1], "kill") == 0;
    board = shared_board(sizeof *board);
    if (member() >= 0) {
        MUST(legacylock_enq("THEIRS", 6, 0) == 0);
        board->holding = 1;
        return killing ? pause() : legacylock_enq("MINE", 4, 0);
    }
    legacylock_on_abend(go_on, NULL);
    MUST(killing || freopen("abends", "w", stderr));
    double samples[SAMPLES];
    for (int i = 0; i < SAMPLES; i++) {
        MUST(legacylock_enq("MINE", 4, 0) == 0);
        board->holding = 0;
        board->victim = start_member(0, argv);
        while (!board->holding)
            usleep(200);
        board->pause = 5000 + (unsigned)rand() % 20000;
        samples[i] = (killing ? after_kill() : after_deadlock()) / 1e6;
        MUST(legacylock_end_task() == 0 && wait(NULL) > 0);
    }
    qsort(samples, SAMPLES, sizeof *samples, ascending);
    printf("median %f\np99 %f\n", samples[SAMPLES / 2], samples[SAMPLES * 99 / 100]);
    return 0;
}
