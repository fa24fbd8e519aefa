/* plain JOB: the C functions on the file STOCK, whose records are a key of 8
 * bytes, a key of 2 that allows duplicates, and 22 more. */
#include "../../tests/testdata/check.h"

#include <pthread.h>

enum { SIZE = 32, BOTH = LEGACYLOCK_KSAM_BOTH, DYNAMIC = LEGACYLOCK_KSAM_DYNAMIC };
static int file;

static void calls(void) {
    char record[SIZE], digits[4];
    CHECK(legacylock_ksam_close(file + 1) == LEGACYLOCK_KSAM_NOT_OPEN);
    CHECK(legacylock_ksam_write(file, "AAAAAAAAxx", 10) == LEGACYLOCK_KSAM_MUST_LOCK);
    CKERROR("9\xB3", digits);
    CHECK(memcmp(digits, "0179", 4) == 0 && says("call CKLOCK"));
    CKERROR("23", digits);
    CHECK(memcmp(digits, "0023", 4) == 0);
    CKERROR(NULL, digits);
    CKERROR("23", NULL);
    CHECK(memcmp(digits, "0020", 4) == 0);

    CHECK(legacylock_ksam_lock(file, 7) == 0 && legacylock_ksam_write(file, "BBBBBBBBxx", 10) == 0);
    CHECK(legacylock_ksam_write(file, "AAAAAAAAxx", 10) == LEGACYLOCK_KSAM_OK_DUPLICATE);
    CHECK(legacylock_ksam_read_by_key(file, record, SIZE, "xx", 2, 9) == LEGACYLOCK_KSAM_OK_DUPLICATE && record[0] == 'B');
    CHECK(legacylock_ksam_rewrite(file, "BBBBBBBBxxnew", 13) == 0);
    CHECK(legacylock_ksam_start(file, LEGACYLOCK_KSAM_GREATER, "A", 1, 0) == 0);
    CHECK(legacylock_ksam_read(file, record, SIZE) == 0 && memcmp(record, "BBBBBBBBxxnew ", 14) == 0);
    CHECK(legacylock_ksam_delete(file) == 0 && legacylock_ksam_read(file, record, SIZE) == LEGACYLOCK_KSAM_END);

    int other = 0;
    void *wild = (void *)0x7000;
    CHECK(legacylock_ksam_read_by_key(file, record, SIZE, "AAAA", 4, 0) == LEGACYLOCK_KSAM_BAD_PARAMETER && says("key has 4 bytes"));
    CHECK(legacylock_ksam_read(file, NULL, SIZE) == LEGACYLOCK_KSAM_BAD_PARAMETER && says("record is missing"));
    CHECK(legacylock_ksam_write(file, record, (size_t)-1) == LEGACYLOCK_KSAM_RECORD_SIZE);
    CHECK(legacylock_ksam_write(file, wild, SIZE) == LEGACYLOCK_KSAM_BAD_PARAMETER);
    CHECK(legacylock_ksam_read_by_key(file, wild, SIZE, "AAAAAAAA", 8, 0) == LEGACYLOCK_KSAM_BAD_PARAMETER);
    CHECK(legacylock_ksam_open(NULL, BOTH, DYNAMIC, &other) == LEGACYLOCK_KSAM_BAD_PARAMETER);
    CHECK(legacylock_ksam_open_shared("STOCK", BOTH, DYNAMIC, NULL) == LEGACYLOCK_KSAM_BAD_PARAMETER);
    CHECK(legacylock_ksam_open_shared("STOCK", BOTH, DYNAMIC, wild) == LEGACYLOCK_KSAM_BAD_PARAMETER);
    CHECK(legacylock_ksam_open("STOCK", BOTH, DYNAMIC, &other) == LEGACYLOCK_KSAM_IN_USE && other == 0);

    /* None of that cost the lock, or left an open behind. */
    CHECK(legacylock_ksam_unlock(file) == 0 && legacylock_ksam_close(file) == 0);
    CHECK(legacylock_ksam_open("STOCK", BOTH, DYNAMIC, &other) == 0 && other != file);
}

static void *add(void *unused) {
    int own;
    char record[SIZE + 1] = {0};
    CHECK(legacylock_ksam_open_shared("STOCK", BOTH, DYNAMIC, &own) == 0);
    CHECK(legacylock_ksam_lock(file, 0) == LEGACYLOCK_KSAM_NOT_OPEN);
    for (int i = 0; i < 100; i++) {
        CHECK(legacylock_ksam_lock(own, 1) == 0 && legacylock_ksam_read_by_key(own, record, SIZE, "TOTAL   ", 8, 0) == 0);
        int size = 10 + sprintf(record + 10, "%d", atoi(record + 10) + 1);
        CHECK(legacylock_ksam_rewrite(own, record, (size_t)size) == 0 && legacylock_ksam_unlock(own) == 0);
    }
    return unused;
}

static void threads(void) {
    pthread_t adders[4];
    CHECK(legacylock_ksam_lock(file, 1) == 0 && legacylock_ksam_write(file, "TOTAL   yy0", 11) == 0);
    CHECK(legacylock_ksam_unlock(file) == 0);
    for (int i = 0; i < 4; i++)
        CHECK(pthread_create(&adders[i], NULL, add, NULL) == 0);
    for (int i = 0; i < 4; i++)
        pthread_join(adders[i], NULL);
}

/* The child is refused, and lives until its input is closed. */
static void forks(void) {
    CHECK(legacylock_ksam_lock(file, 1) == 0);
    if (fork() == 0) {
        char filetable[16] = "\0\1STOCK   \0\2\0\2\12\11", status[2], digits[4];
        CHECK(legacylock_ksam_unlock(file) == LEGACYLOCK_KSAM_FAILURE && says("forked"));
        CKUNLOCK(filetable, status);
        CKERROR(status, digits);
        CHECK(memcmp(digits, "0175", 4) == 0 && filetable[14] == 0 && filetable[15] == 9);
        CKCLOSE(filetable, status);
        CHECK(status[0] == '9' && filetable[15] == 0);
        say("child refused");
    }
    await_test();
}

/* Uncontended pairs, between two writes that a trace can find. */
static void pairs(void) {
    char filetable[16] = "\0\0STOCK   \0\2\0\2", status[2];
    CKOPENSHR(filetable, status);
    say("start");
    for (int i = 0; i < 500000; i++) {
        CHECK(legacylock_ksam_lock(file, 1) == 0 && legacylock_ksam_unlock(file) == 0);
        CKLOCK(filetable, status, "\0\1");
        CKUNLOCK(filetable, status);
        CHECK(status[0] == '0');
    }
    say("end");
}

/* Step 3n writes record n, the next rewrites it with another alternate key, and
 * the third deletes record n - 1 if that is odd. Each step is printed once done. */
static int step(long number) {
    char record[64];
    long n = number / 3 - (number % 3 == 2);
    int size = sprintf(record, "%08ld%s", n, number % 3 == 0 ? "aa" : "bb");
    if (number % 3 < 2)
        return (number % 3 == 0 ? legacylock_ksam_write : legacylock_ksam_rewrite)(file, record, (size_t)size);
    return n % 2 == 1 && legacylock_ksam_start(file, LEGACYLOCK_KSAM_EQUAL, record, 8, 0) == 0 ? legacylock_ksam_delete(file) : 0;
}

/* Goes on until it is killed or a call fails. */
static void steps(long number) {
    for (;; number++) {
        CHECK(legacylock_ksam_lock(file, 1) == 0);
        int status = step(number);
        if (status > LEGACYLOCK_KSAM_OK_DUPLICATE) {
            printf("status %d %s\n", status, legacylock_message());
            return;
        }
        printf("%ld\n", number);
        fflush(stdout);
        CHECK(legacylock_ksam_unlock(file) == 0);
    }
}

int main(int argc, char **argv) {
    int type = strcmp(argv[1], "reads") == 0 ? LEGACYLOCK_KSAM_INPUT : BOTH;
    int status = legacylock_ksam_open_shared("STOCK", type, DYNAMIC, &file);
    if (status != 0) {
        printf("status %d %s\n", status, legacylock_message());
    } else if (type != BOTH) {
        /* Reads the record that each line of input names. */
        for (char key[64], record[SIZE]; fgets(key, sizeof key, stdin); fflush(stdout)) {
            status = legacylock_ksam_read_by_key(file, record, SIZE, key, 8, 0);
            printf("%.8s %d\n", key, status);
        }
    } else if (argc == 3) {
        steps(atol(argv[2]));
    } else {
        const struct {
            const char *name;
            void (*run)(void);
        } jobs[] = {{"calls", calls}, {"threads", threads}, {"forks", forks}, {"pairs", pairs}, {NULL, NULL}}, *job = jobs;
        while (strcmp(job->name, argv[1]) != 0)
            CHECK((++job)->name);
        job->run();
    }
    return 0;
}
