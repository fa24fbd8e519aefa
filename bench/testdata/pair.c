/* An uncontended lock and unlock, over 1,024 names of 16 bytes. */
#define _GNU_SOURCE
#include <db.h>
#include <fcntl.h>
#include <legacylock.h>

#include "timing.h"

#define NAMES 1024
static char names[NAMES][17];
static DB_ENV *env;
static u_int32_t locker;
static int fd;

static void plain(long i) {
    MUST(legacylock_enq(names[i % NAMES], 16, 0) == 0);
    MUST(legacylock_deq(names[i % NAMES], 16, 0) == 0);
}

static void entry(long i) {
    static unsigned char eib[85], length[2] = {0, 16};
    CICSENQ(eib, names[i % NAMES], length, NULL, NULL);
    MUST(eib[79] == 0);
    CICSDEQ(eib, names[i % NAMES], length, NULL);
}

void cob_init(int, char **);
int PAIRS(void *);

static void cobol(long i) {
    (void)i;
    PAIRS(names);
}

static void bdb(long i) {
    DBT object = {.data = names[i % NAMES], .size = 16};
    DB_LOCK lock;
    MUST(env->lock_get(env, locker, 0, &object, DB_LOCK_WRITE, &lock) == 0);
    MUST(env->lock_put(env, &lock) == 0);
}

static void kernel(long i) {
    struct flock range = {.l_type = F_WRLCK, .l_start = i % NAMES, .l_len = 1};
    MUST(fcntl(fd, F_SETLKW, &range) == 0);
    range.l_type = F_UNLCK;
    MUST(fcntl(fd, F_SETLK, &range) == 0);
}

int main(void) {
    for (int i = 0; i < NAMES; i++)
        snprintf(names[i], sizeof names[i], "ACCOUNT-%08d", i);
    /* A shared region in a file, as a lock manager between processes needs. */
    MUST(db_env_create(&env, 0) == 0 && env->open(env, ".", DB_CREATE | DB_INIT_LOCK, 0600) == 0);
    MUST(env->lock_id(env, &locker) == 0);
    MUST((fd = open("ranges", O_RDWR | O_CREAT, 0600)) >= 0);
    cob_init(0, NULL);
    struct contender all[] = {{"plain", plain, 500000, 0}, {"entry", entry, 500000, 0}, {"cobol", cobol, 500, 0},
                              {"bdb", bdb, 500000, 0},     {"fcntl", kernel, 100000, 0}};
    race(all, sizeof all / sizeof *all);
    return 0;
}
