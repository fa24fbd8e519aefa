/* An uncontended CKLOCK and CKUNLOCK, beside an ENQ and DEQ. */
#include <legacylock.h>

#include "timing.h"

static unsigned char filetable[16] = "\0\0BENCH   \0\2\0\2", status[2];

static void ksam(long i) {
    static const unsigned char wait[2] = {0, 1};
    (void)i;
    CKLOCK(filetable, status, wait);
    MUST(status[0] == '0');
    CKUNLOCK(filetable, status);
    MUST(status[0] == '0');
}

static void enq(long i) {
    (void)i;
    MUST(legacylock_enq("ACCOUNT-00000001", 16, 0) == 0);
    MUST(legacylock_deq("ACCOUNT-00000001", 16, 0) == 0);
}

int main(void) {
    CKOPENSHR(filetable, status);
    struct contender all[] = {{"ksam", ksam, 300000, 0}, {"enq", enq, 300000, 0}};
    race(all, sizeof all / sizeof *all);
    return 0;
}
