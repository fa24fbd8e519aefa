/* Threads change, delete and read a few segments at random. Each marks what it
 * has changed until just before its TERM, and no other may be let in to see a mark. */
#include <assert.h>
#include <legacylock.h>
#include <pthread.h>
#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { THREADS = 6, UNITS = 50, RECORDS = 3, CHILDREN = 3, ROOT = CHILDREN };
static _Atomic int changed_by[RECORDS][CHILDREN + 1];

/* It makes one call in each record, in order, so any deadlock is a false one. */
static void unit_of_work(int self, unsigned *seed) {
    legacylock_dli_pcb pcb = {.database = "SHOP", .procopt = "A"};
    assert(legacylock_dli_schedule(&pcb, "HDAM", NULL) == LEGACYLOCK_DLI_OK);
    for (int record = 0; record < RECORDS; record++) {
        static const char *const functions[] = {"GU", "REPL", "DLET"};
        int segment = rand_r(seed) % (CHILDREN + 1), function = rand_r(seed) % 3;
        legacylock_dli_level path[] = {{"CUSTOMER", &record, sizeof record}, {"ORDER", &segment, sizeof segment}};
        assert(legacylock_dli_access(functions[function], &pcb, path, segment == ROOT ? 1 : 2, 0) == LEGACYLOCK_DLI_OK);
        for (int other = 0; other <= ROOT; other++) {
            int kept = other == segment || (function > 0 && segment == ROOT) || (function == 2 && other == ROOT);
            if (kept)
                assert(changed_by[record][other] == 0);
            if (kept && function > 0)
                changed_by[record][other] = self;
        }
        sched_yield();
    }
    for (int record = 0; record < RECORDS; record++) {
        for (int segment = 0; segment <= ROOT; segment++) {
            if (changed_by[record][segment] == self)
                changed_by[record][segment] = 0;
        }
    }
    assert(legacylock_dli_term(&pcb) == LEGACYLOCK_DLI_OK);
}

static void *worker(void *self) {
    unsigned seed = (unsigned)(uintptr_t)self;
    for (int i = 0; i < UNITS; i++)
        unit_of_work((int)(uintptr_t)self, &seed);
    return NULL;
}

int main(void) {
    pthread_t threads[THREADS];
    for (uintptr_t i = 0; i < THREADS; i++)
        assert(pthread_create(&threads[i], NULL, worker, (void *)(i + 1)) == 0);
    for (int i = 0; i < THREADS; i++)
        assert(pthread_join(threads[i], NULL) == 0);
    puts("isolated");
    return 0;
}
