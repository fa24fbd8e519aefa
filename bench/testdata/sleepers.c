/* 500 processes wait for one name. Prints the share of a core that they use, in percent. */
#define _GNU_SOURCE
#include <legacylock.h>

#include "crowd.h"

enum { SLEEPERS = 500 };

static double cpu_ns(const pid_t *pids) {
    double total = 0;
    for (int i = 0; i < SLEEPERS; i++) {
        clockid_t clock;
        struct timespec t;
        MUST(clock_getcpuclockid(pids[i], &clock) == 0 && clock_gettime(clock, &t) == 0);
        total += (double)t.tv_sec * 1e9 + (double)t.tv_nsec;
    }
    return total;
}

int main(int argc, char **argv) {
    _Atomic int *asking = shared_board(sizeof *asking);
    if (member() >= 0) {
        MUST(legacylock_deq("R", 1, 0) == 0);
        ++*asking;
        return legacylock_enq("R", 1, 0);
    }
    MUST(argc == 1 && legacylock_enq("R", 1, 0) == 0);
    pid_t pids[SLEEPERS];
    for (int i = 0; i < SLEEPERS; i++)
        pids[i] = start_member(i, argv);
    while (*asking < SLEEPERS)
        usleep(10000);
    sleep(2);
    double cpu = cpu_ns(pids), start = now_ns();
    sleep(8);
    printf("percent %f\n", (cpu_ns(pids) - cpu) / (now_ns() - start) * 100);
    MUST(legacylock_end_task() == 0);
    await_members();
    return 0;
}
