/* Adds to the counter of ../cics/counter.cbl, under the same ENQ, so the two can
 * run at once and lose nothing.
 *
 *   cc -o counter counter.c $(pkg-config --cflags --libs legacylock)
 *   ./counter 1000
 */
#include <arpa/inet.h>
#include <legacylock.h>
#include <stdio.h>
#include <stdlib.h>

static void check(int resp) {
    if (resp != LEGACYLOCK_CICS_NORMAL) {
        fprintf(stderr, "counter: RESP %d: %s\n", resp, legacylock_message());
        exit(1);
    }
}

int main(int argc, char **argv) {
    void *area;
    check(legacylock_cwa(&area));
    uint32_t *count = area;

    for (long rounds = argc > 1 ? atol(argv[1]) : 1; rounds > 0; rounds--) {
        check(legacylock_enq("COUNTER", 7, 0));
        *count = htonl(ntohl(*count) + 1); /* COBOL's COMP is big-endian */
        check(legacylock_deq("COUNTER", 7, 0));
    }
    return 0;
}
