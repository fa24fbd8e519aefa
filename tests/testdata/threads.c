/* Each thread is a task. */
#include "check.h"

#include <pthread.h>

enum { THREADS = 6, ROUNDS = 3000 };
static volatile long total;
static legacylock_task *handle;

static void *on_thread(void *(*job)(void *), void *argument) {
    pthread_t thread;
    void *result;
    CHECK(pthread_create(&thread, NULL, job, argument) == 0 && pthread_join(thread, &result) == 0);
    return result;
}

static void *add(void *by_address) {
    const void *name = by_address ? (const void *)&total : "TOTAL";
    unsigned flags = by_address ? LEGACYLOCK_BY_ADDRESS : 0;
    for (int i = 0; i < ROUNDS; i++) {
        CHECK(legacylock_enq(name, 5, flags) == 0);
        long seen = total;
        if (i % 16 == 0)
            sched_yield();
        total = seen + 1;
        CHECK(legacylock_deq(name, 5, flags) == 0);
    }
    return NULL;
}

static void *is_free(void *name) { return try_enq(name) == 0 ? name : NULL; }

static void late_call(void *name) { CHECK(try_enq(name) == 0); }

static void *call_at_the_end(void *name) {
    pthread_key_t key;
    CHECK(deq(name) == 0 && pthread_key_create(&key, late_call) == 0 && pthread_setspecific(key, name) == 0);
    return NULL;
}

static void *adopt(void *unused) {
    CHECK(try_enq("MOVED") == LEGACYLOCK_CICS_ENQBUSY);
    CHECK(legacylock_task_attach(handle) == -1 && says("already has a task"));
    CHECK(legacylock_end_task() == 0 && legacylock_task_attach(handle) == 0);
    CHECK(try_enq("MOVED") == 0 && deq("MOVED") == 0);
    CHECK(!on_thread(is_free, "MOVED"));
    return unused;
}

int main(void) {
    for (long by_address = 0; by_address < 2; by_address++) {
        pthread_t threads[THREADS];
        total = 0;
        for (int i = 0; i < THREADS; i++)
            CHECK(pthread_create(&threads[i], NULL, add, (void *)by_address) == 0);
        for (int i = 0; i < THREADS; i++)
            CHECK(pthread_join(threads[i], NULL) == 0);
        printf("total %ld\n", total);
    }

    /* A thread's return ends its task. */
    for (int i = 0; i < 100; i++)
        CHECK(on_thread(is_free, "LEFT"));
    on_thread(call_at_the_end, "LATE");
    CHECK(on_thread(is_free, "LATE"));

    CHECK(enq("MOVED") == 0 && (handle = legacylock_task_detach()) != NULL);
    CHECK(try_enq("MOVED") == LEGACYLOCK_CICS_ENQBUSY);
    on_thread(adopt, NULL);
    CHECK(try_enq("MOVED") == 0 && legacylock_end_task() == 0);
    CHECK(legacylock_task_attach(handle) == -1 && says("attached once"));
    CHECK(legacylock_task_attach(NULL) == -1);
    return 0;
}
