/* Holds argv[1] ENQs, in 100 tasks and in no order, until its input ends. */
#include <legacylock.h>

#include "timing.h"

#define TASKS 100

int main(int argc, char **argv) {
    MUST(argc == 2);
    long count = atol(argv[1]);
    legacylock_task *tasks[TASKS];
    for (long i = 0; i < count; i++) {
        char name[32];
        /* The factor is prime to 10, so no name comes twice. */
        snprintf(name, sizeof name, "ACCOUNT-%08ld", i * 61803399 % 100000000);
        MUST(legacylock_enq(name, 16, 0) == 0);
        if ((i + 1) % (count / TASKS) == 0)
            MUST((tasks[i / (count / TASKS)] = legacylock_task_detach()) != NULL);
    }
    puts("held");
    fflush(stdout);
    getchar();
    for (int i = 0; i < TASKS; i++)
        MUST(legacylock_task_attach(tasks[i]) == 0 && legacylock_end_task() == 0);
    return 0;
}
