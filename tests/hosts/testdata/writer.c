/* Writes numbered keys to a file and to a recoverable queue until its input is
 * closed, and prints each write that was acknowledged. After a failure it begins again. */
#include <legacylock.h>
#include <poll.h>
#include <stdio.h>
#include <unistd.h>

static int told_to_stop(int milliseconds) { return poll(&(struct pollfd){STDIN_FILENO, POLLIN, 0}, 1, milliseconds) > 0; }

static int post(const char *key) {
    int file;
    if (legacylock_ksam_open_shared("LEDGER", LEGACYLOCK_KSAM_BOTH, LEGACYLOCK_KSAM_RANDOM, &file) ||
        legacylock_ksam_lock(file, 1) || legacylock_ksam_write(file, key, 8))
        return 0;
    printf("written %s\n", key);
    if (legacylock_ksam_close(file) || legacylock_writeq("LEDGER", key, 8, NULL) || legacylock_syncpoint())
        return 0;
    printf("queued %s\n", key);
    return 1;
}

int main(int argc, char **argv) {
    setvbuf(stdout, NULL, _IOLBF, 0);
    for (int n = 0, pause = 0; argc == 2 && !told_to_stop(pause); n++) {
        char key[32];
        snprintf(key, sizeof key, "%c%07d", argv[1][0], n);
        pause = post(key) ? 0 : 50;
        if (pause) {
            printf("failed %s\n", legacylock_message());
            legacylock_syncpoint_rollback();
            legacylock_end_task();
        }
    }
    return 0;
}
