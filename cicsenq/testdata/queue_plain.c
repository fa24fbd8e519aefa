/* Uses the plain queue functions. Queues whose names start with R are recoverable. */
#include <assert.h>
#include <legacylock.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LARGEST = 32763, THREADS = 8, EACH = 25 };
static char data[LARGEST + 1], buffer[LARGEST + 100];

static int count(const char *queue) {
    size_t length = sizeof buffer;
    int items = 0, resp = legacylock_readq(queue, buffer, &length, 1, &items);
    assert(resp == (items ? LEGACYLOCK_CICS_NORMAL : LEGACYLOCK_CICS_QIDERR));
    return items;
}

static void items(void) {
    for (size_t i = 0; i < sizeof data; i++)
        data[i] = (char)(i * 7);
    int item = 0, items = 0;
    assert(legacylock_writeq("SIXTEEN-BYTES-16", data, LARGEST, &item) == LEGACYLOCK_CICS_NORMAL && item == 1);
    assert(legacylock_writeq("SIXTEEN-BYTES-16", "two", 3, NULL) == LEGACYLOCK_CICS_NORMAL);
    assert(legacylock_rewriteq("SIXTEEN-BYTES-16", "second", 6, 2) == LEGACYLOCK_CICS_NORMAL);
    size_t length = sizeof buffer;
    assert(legacylock_readq("SIXTEEN-BYTES-16", buffer, &length, LEGACYLOCK_NEXT_ITEM, &items) == LEGACYLOCK_CICS_NORMAL);
    assert(length == LARGEST && items == 2 && memcmp(buffer, data, LARGEST) == 0);
    char small[] = "......";
    length = 3;
    assert(legacylock_readq("SIXTEEN-BYTES-16", small, &length, LEGACYLOCK_NEXT_ITEM, NULL) == LEGACYLOCK_CICS_LENGERR);
    assert(length == 6 && strcmp(small, "sec...") == 0);
    assert(legacylock_deleteq("SIXTEEN-BYTES-16") == LEGACYLOCK_CICS_NORMAL && count("SIXTEEN-BYTES-16") == 0);
}

static void refusals(void) {
    int item = -1;
    size_t length = 1;
    assert(legacylock_writeq("RQ", "x", 1, NULL) == LEGACYLOCK_CICS_NORMAL);
    assert(legacylock_writeq("SEVENTEEN-BYTES-7", "x", 1, &item) == LEGACYLOCK_CICS_INVREQ);
    assert(strstr(legacylock_message(), "17 bytes"));
    assert(legacylock_writeq("", "x", 1, &item) == LEGACYLOCK_CICS_INVREQ);
    assert(legacylock_writeq(NULL, "x", 1, &item) == LEGACYLOCK_CICS_INVREQ);
    assert(legacylock_writeq("RQ", NULL, 1, &item) == LEGACYLOCK_CICS_INVREQ);
    assert(legacylock_writeq("RQ", data, 0, &item) == LEGACYLOCK_CICS_LENGERR);
    assert(legacylock_writeq("RQ", data, LARGEST + 1, &item) == LEGACYLOCK_CICS_LENGERR);
    assert(legacylock_writeq("RQ", data, (size_t)-1, &item) == LEGACYLOCK_CICS_LENGERR);
    assert(legacylock_rewriteq("RQ", "y", 1, 65537) == LEGACYLOCK_CICS_ITEMERR);
    assert(legacylock_readq("RQ", buffer, NULL, 1, NULL) == LEGACYLOCK_CICS_INVREQ);
    assert(legacylock_readq("RQ", NULL, &length, 1, NULL) == LEGACYLOCK_CICS_INVREQ);
    assert(legacylock_deleteq(NULL) == LEGACYLOCK_CICS_INVREQ);
    void *unmapped = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert(legacylock_writeq("RQ", unmapped, 50, &item) == LEGACYLOCK_CICS_INVREQ);
    assert(legacylock_readq("RQ", unmapped, &length, 1, NULL) == LEGACYLOCK_CICS_INVREQ);

    pid_t child = fork();
    if (child == 0)
        _exit(legacylock_deleteq("RQ") == LEGACYLOCK_CICS_IOERR ? 0 : 1);
    int status;
    assert(waitpid(child, &status, 0) == child && status == 0);
    assert(item == -1 && count("RQ") == 1 && buffer[0] == 'x');
    assert(legacylock_syncpoint_rollback() == LEGACYLOCK_CICS_NORMAL && count("RQ") == 0);
}

/* A thread's return commits its last write. */
static void *worker(void *unused) {
    for (int i = 0; i < EACH; i++) {
        assert(legacylock_syncpoint() == LEGACYLOCK_CICS_NORMAL);
        assert(legacylock_writeq("RTHREADS", "lost", 4, NULL) == LEGACYLOCK_CICS_NORMAL);
        assert(legacylock_syncpoint_rollback() == LEGACYLOCK_CICS_NORMAL);
        assert(legacylock_writeq("THREADS", "kept", 4, NULL) == LEGACYLOCK_CICS_NORMAL);
        assert(legacylock_writeq("RTHREADS", "kept", 4, NULL) == LEGACYLOCK_CICS_NORMAL);
    }
    return unused;
}

static void threads(void) {
    pthread_t thread[THREADS];
    for (int i = 0; i < THREADS; i++)
        assert(pthread_create(&thread[i], NULL, worker, NULL) == 0);
    for (int i = 0; i < THREADS; i++)
        assert(pthread_join(thread[i], NULL) == 0);
    assert(count("RTHREADS") == THREADS * EACH && count("THREADS") == THREADS * EACH);
}

int main(void) {
    items();
    refusals();
    threads();
    puts("done");
    return 0;
}
