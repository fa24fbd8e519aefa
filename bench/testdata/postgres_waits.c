/* Tasks that wait, each on a thread.
 *   deadlock     prints the mean and the worst time to report one, in ms
 *   idle NAMES   50 tasks wait for that many names, until standard input closes */
#define _GNU_SOURCE
#include <fcntl.h>
#include <legacylock.h>
#include <postgresql/libpq-fe.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

#include "timing.h"

enum { DEADLOCKS = 50, WAITERS = 50 };
static pthread_barrier_t holding;

static int enq(long name) { return legacylock_enq(&name, sizeof name, 0); }

static void *hold_then_wait(void *name) {
    MUST(enq(-1 - (long)name) == 0);
    pthread_barrier_wait(&holding);
    return enq((long)name) == 0 ? NULL : strdup(legacylock_message());
}

static void await_waiter(PGconn *observer) {
    for (int waits = 0; !waits; usleep(5000)) {
        PGresult *result = PQexec(observer, "select from legacylock.waits");
        MUST(PQresultStatus(result) == PGRES_TUPLES_OK);
        waits = PQntuples(result);
        PQclear(result);
    }
}

static void *only_wait(void *name) {
    MUST(enq((long)name) == 0);
    return NULL;
}

static void count_abend(const char *code, const char *message, void *count) {
    (void)message;
    *(int *)count += strcmp(code, "AKCS") == 0;
}

static void deadlocks(void) {
    int abends = 0, errors = dup(STDERR_FILENO), nowhere = open("/dev/null", O_WRONLY);
    double total = 0, worst = 0;
    PGconn *observer = PQconnectdb(getenv("LEGACYLOCK_POSTGRES"));
    legacylock_on_abend(count_abend, &abends);
    pthread_barrier_init(&holding, NULL, 2);
    for (int i = 0; i < DEADLOCKS; i++) {
        pthread_t other;
        MUST(enq(0) == 0 && pthread_create(&other, NULL, hold_then_wait, NULL) == 0);
        pthread_barrier_wait(&holding);
        await_waiter(observer);
        dup2(nowhere, STDERR_FILENO);
        double start = now_ns();
        enq(-1);
        double taken = (now_ns() - start) / 1e6;
        dup2(errors, STDERR_FILENO);
        void *failure;
        MUST(pthread_join(other, &failure) == 0);
        if (failure)
            fprintf(stderr, "the task that should survive failed: %s\n", (char *)failure);
        MUST(!failure && abends == i + 1);
        total += taken;
        worst = taken > worst ? taken : worst;
    }
    printf("mean %f\nworst %f\n", total / DEADLOCKS, worst);
}

static void idle(long names) {
    pthread_t waiters[WAITERS];
    for (long i = 0; i < WAITERS; i++)
        MUST(enq(i % names) == 0 && pthread_create(&waiters[i], NULL, only_wait, (void *)(i % names)) == 0);
    MUST(getchar() == EOF && legacylock_end_task() == 0);
    for (int i = 0; i < WAITERS; i++)
        MUST(pthread_join(waiters[i], NULL) == 0);
}

int main(int argc, char **argv) {
    if (argc == 3 && strcmp(argv[1], "idle") == 0)
        idle(atol(argv[2]));
    else
        deadlocks();
    return 0;
}
