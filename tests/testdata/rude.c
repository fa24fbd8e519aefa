/* A host that closes descriptors and takes signals during calls. */
#include "check.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/time.h>

static volatile sig_atomic_t ticks, refusals;

static void on_tick(int signal) {
    /* Far more stack than a goroutine has. */
    volatile char big[100000];
    for (size_t i = 0; i < sizeof big; i += 64)
        big[i] = (char)signal;
    ticks++;
}

static void on_poke(int signal) {
    (void)signal;
    refusals += try_enq("POKED") == LEGACYLOCK_CICS_IOERR && says("signal handler");
    CHECK(write(STDOUT_FILENO, "poked\n", 6) == 6);
}

int main(void) {
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGHUP);
    sigprocmask(SIG_BLOCK, &set, NULL);
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = on_tick}, NULL);
    sigaction(SIGUSR1, &(struct sigaction){.sa_handler = on_poke}, NULL);
    CHECK(enq("MINE") == 0);

    setitimer(ITIMER_REAL, &(struct itimerval){{0, 200}, {0, 200}}, NULL);
    while (ticks < 500)
        CHECK(enq("BUSY") == 0 && deq("BUSY") == 0);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 0}, {0, 0}}, NULL);

    /* None of the library's threads may take a signal that the host waits for. */
    int signal;
    CHECK(kill(getpid(), SIGHUP) == 0 && sigwait(&set, &signal) == 0);

    /* Reading the table would drop a POSIX lock, and a descriptor's number is soon another file's. */
    CHECK(close(open("space/locks", O_RDONLY)) == 0);
    int other = open("other", O_RDWR | O_CREAT, 0600);
    for (int fd = 3; fd < other; fd++) {
        char link[32], target[4096] = {0};
        snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
        if (readlink(link, target, sizeof target - 1) > 0 && target[0] == '/')
            CHECK(dup2(other, fd) == fd);
    }
    CHECK(try_enq("TAKEN") == LEGACYLOCK_CICS_ENQBUSY);
    CHECK(enq("TAKEN") == 0 && refusals == 1);
    return 0;
}
