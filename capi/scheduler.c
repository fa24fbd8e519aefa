/* Quiets the Go runtime's monitor thread.
 *
 * Whenever a thread that has been outside Go for 10 ms comes back, the monitor
 * takes some sixty naps of 20 microseconds. With tens of processes in a queue,
 * those naps alone fill the machine. A thread's timer slack is inherited, and
 * Go's threads start from its constructor, which runs between these two. */
#include <sys/prctl.h>

#define GO_TIMER_SLACK_NS 3000000UL

static int host_slack;

__attribute__((constructor(101))) static void before_go(void) {
    host_slack = prctl(PR_GET_TIMERSLACK, 0, 0, 0, 0);
    if (host_slack > 0)
        prctl(PR_SET_TIMERSLACK, GO_TIMER_SLACK_NS, 0, 0, 0);
}

__attribute__((constructor)) static void after_go(void) {
    if (host_slack > 0)
        prctl(PR_SET_TIMERSLACK, (unsigned long)host_slack, 0, 0, 0);
}
