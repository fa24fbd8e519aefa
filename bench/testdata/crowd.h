/* A benchmark of several processes. Each member runs the same program again,
 * because a child that is only forked cannot use the library. */
#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "timing.h"

#define MAX_CROWD 512

/* This process's number, or -1 in the one that starts the others. */
static inline int member(void) { return getenv("MEMBER") ? atoi(getenv("MEMBER")) : -1; }

static inline pid_t start_member(int number, char **argv) {
    char text[16];
    pid_t pid;
    snprintf(text, sizeof text, "%d", number);
    MUST(setenv("MEMBER", text, 1) == 0 && posix_spawn(&pid, argv[0], NULL, NULL, argv, environ) == 0);
    MUST(unsetenv("MEMBER") == 0);
    return pid;
}

static inline void await_members(void) {
    for (int status; wait(&status) > 0;)
        MUST(status == 0);
}

/* Memory that all of them share, zero at first. */
static inline void *shared_board(size_t size) {
    int fd = open("board", O_RDWR | O_CREAT | O_CLOEXEC | (member() < 0 ? O_TRUNC : 0), 0600);
    MUST(fd >= 0 && ftruncate(fd, (off_t)size) == 0);
    void *board = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    MUST(board != MAP_FAILED);
    return board;
}
