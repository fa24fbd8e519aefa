/* Uncontended pairs, between two writes that a trace can find. */
#include "check.h"

static void pairs(long count) {
    static unsigned char eib[85], length[2] = {0, 200};
    char name[200] = "ACCOUNT";
    for (long i = 0; i < count; i++) {
        memcpy(name + 8, &(long){i % 1024}, sizeof(long));
        CHECK(legacylock_enq(name, 16, 0) == 0 && legacylock_deq(name, 16, 0) == 0);
        CICSENQ(eib, name, length, NULL, NULL);
        CHECK(eib[79] == 0);
        CICSDEQ(eib, name, length, NULL);
    }
}

int main(void) {
    pairs(1024);
    say("start");
    pairs(1000000);
    say("end");
    return 0;
}
