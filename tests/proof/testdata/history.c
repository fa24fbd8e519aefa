/* Makes random calls, prints when each began and returned, and then dies by
 * SIGKILL with whatever it holds. Usage: history SEED CALLS
 * A line is: resource, mode (0 for a release), whether it was granted, start, end. */
#include "../../testdata/check.h"

#include <sched.h>
#include <signal.h>
#include <time.h>

enum { ENQS = 2, AREA = ENQS, RESOURCES, EXCLUSIVE = 5 };

static const char *const usage[] = {
    NULL, "SHARED RETRIEVAL", "SHARED UPDATE", "PROTECTED RETRIEVAL", "PROTECTED UPDATE", "EXCLUSIVE UPDATE"};
static legacylock_idms_ctrl ctrl;

static long long now(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return t.tv_sec * 1000000000LL + t.tv_nsec;
}

static int acquire(int resource, int mode, int wait) {
    if (resource == AREA) {
        CHECK(legacylock_idms_bind(&ctrl, "PROOF") == 0 && legacylock_idms_ready(&ctrl, "REGION", usage[mode]) == 0);
        return 1;
    }
    int resp = legacylock_enq(&resource, sizeof resource, wait ? 0 : LEGACYLOCK_NOSUSPEND);
    CHECK(resp == 0 || (!wait && resp == LEGACYLOCK_CICS_ENQBUSY));
    return resp == 0;
}

int main(int argc, char **argv) {
    CHECK(argc == 3 && legacylock_syncpoint() == 0);
    srand((unsigned)atoi(argv[1]));
    say("ready");
    await_test();
    unsigned held = 0;
    for (int calls = atoi(argv[2]); calls > 0; calls--) {
        int resource = rand() % RESOURCES, mode = 0, granted = 1;
        /* It waits only for what comes after all that it holds, so there is no deadlock. */
        int wait = held >> resource == 0 && (resource == AREA || rand() % 2);
        long long start = now();
        if (held >> resource & 1)
            CHECK((resource == AREA ? legacylock_idms_finish(&ctrl) : legacylock_deq(&resource, sizeof resource, 0)) == 0);
        else
            granted = acquire(resource, mode = resource == AREA ? 1 + rand() % 5 : EXCLUSIVE, wait);
        printf("%d %d %d %lld %lld\n", resource, mode, granted, start, now());
        held ^= (unsigned)granted << resource;
        if (rand() % 4 == 0)
            sched_yield();
    }
    for (int resource = 0; resource < RESOURCES; resource++)
        printf("%d 0 1 %lld 0\n", resource, now());
    fflush(stdout);
    return raise(SIGKILL);
}
