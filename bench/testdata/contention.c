/* Processes that lock at the same time. Usage: contention enq|fcntl PROCESSES same|own
 * Prints the total rate, and the smallest share of it beside an equal one. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <legacylock.h>
#include <string.h>

#include "crowd.h"

#define NAMES 1024

struct board {
    _Atomic int ready, phase;
    struct {
        _Alignas(128) _Atomic long pairs;
    } of[MAX_CROWD];
};

static void work(struct board *board, int me, int kernel, int same) {
    static char names[NAMES][17];
    for (int i = 0; i < NAMES; i++)
        snprintf(names[i], sizeof names[i], "ACCT%04u%08d", same ? 0 : (unsigned)me % 10000, same ? 0 : i);
    int fd = open("ranges", O_RDWR | O_CREAT, 0600);
    for (long i = 0; board->phase == 0; i++) {
        if (kernel) {
            struct flock range = {.l_type = F_WRLCK, .l_start = same ? 0 : me * NAMES + i % NAMES, .l_len = 1};
            MUST(fcntl(fd, F_SETLKW, &range) == 0);
            range.l_type = F_UNLCK;
            MUST(fcntl(fd, F_SETLK, &range) == 0);
        } else {
            MUST(legacylock_enq(names[i % NAMES], 16, 0) == 0 && legacylock_deq(names[i % NAMES], 16, 0) == 0);
        }
        __atomic_store_n((long *)&board->of[me].pairs, i + 1, __ATOMIC_RELAXED);
        if (i == 0)
            board->ready++;
    }
}

int main(int argc, char **argv) {
    MUST(argc == 4);
    struct board *board = shared_board(sizeof *board);
    int count = atoi(argv[2]);
    if (member() >= 0) {
        work(board, member(), strcmp(argv[1], "fcntl") == 0, strcmp(argv[3], "same") == 0);
        return 0;
    }
    for (int i = 0; i < count; i++)
        start_member(i, argv);
    while (board->ready < count)
        usleep(1000);
    usleep(100000);

    long before[MAX_CROWD], total = 0, least = -1;
    double start = now_ns();
    for (int i = 0; i < count; i++)
        before[i] = board->of[i].pairs;
    usleep(400000);
    for (int i = 0; i < count; i++) {
        long pairs = board->of[i].pairs - before[i];
        total += pairs;
        least = least < 0 || pairs < least ? pairs : least;
    }
    printf("rate %f\nleast %f\n", (double)total / (now_ns() - start) * 1e9, (double)least * count / (double)total);
    board->phase = 1;
    await_members();
    return 0;
}
