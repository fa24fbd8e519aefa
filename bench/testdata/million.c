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
    race(&(struct contender){"none", pair, 300000, 0}, 1);
    double before = resident_bytes();
    for (int i = 0; i < HELD; i++) {
        char name[17];
        snprintf(name, sizeof name, "HELD----%08d", i);
        MUST(legacylock_enq(name, 16, 0) == 0);
    }
    printf("bytes %f\n", (resident_bytes() - before) / HELD);
    race(&(struct contender){"million", pair, 300000, 0}, 1);
    return 0;
}
