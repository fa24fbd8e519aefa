/* The pair's time with no other lock held and with a million, and what each of those costs in memory. */
#include <legacylock.h>
#include <unistd.h>

#include "timing.h"

enum { NAMES = 1024, HELD = 1000000 };
static char names[NAMES][17];

static void pair(long i) {
    MUST(legacylock_enq(names[i % NAMES], 16, 0) == 0 && legacylock_deq(names[i % NAMES], 16, 0) == 0);
}

/* The mapped table is counted, as well as the process's own memory. */
static double resident_bytes(void) {
    double pages;
    FILE *statm = fopen("/proc/self/statm", "r");
    MUST(statm && fscanf(statm, "%*f %lf", &pages) == 1 && fclose(statm) == 0);
    return pages * (double)sysconf(_SC_PAGESIZE);
}

int main(void) {
    for (int i = 0; i < NAMES; i++)
        snprintf(names[i], sizeof names[i], "ACCOUNT-%08d", i);
    /* In turns, so that a slow spell of the machine does not fall on one side alone. */
    struct contender none = {"none", pair, 100000, 0}, million = {"million", pair, 100000, 0};
    for (int turn = 0; turn < 5; turn++) {
        heat(&none, 1);
        double before = resident_bytes();
        for (int i = 0; i < HELD; i++) {
            char name[17];
            snprintf(name, sizeof name, "HELD----%08d", i);
            MUST(legacylock_enq(name, 16, 0) == 0);
        }
        if (turn == 0)
            printf("bytes %f\n", (resident_bytes() - before) / HELD);
        heat(&million, 1);
        MUST(legacylock_end_task() == 0);
    }
    printf("none %f\nmillion %f\n", none.best, million.best);
    return 0;
}
