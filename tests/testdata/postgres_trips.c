/* Prints how many times each call sends to the server, by the kernel's count. */
#include "check.h"

#include <linux/tcp.h>
#include <netinet/in.h>
#include <sys/socket.h>

static unsigned segments_sent(void) {
    unsigned total = 0;
    for (int fd = 0; fd < 64; fd++) {
        struct tcp_info info;
        socklen_t size = sizeof info;
        if (getsockopt(fd, IPPROTO_TCP, TCP_INFO, &info, &size) == 0)
            total += info.tcpi_data_segs_out - info.tcpi_total_retrans;
    }
    return total;
}

#define COUNT(name, call)                                  \
    do {                                                   \
        unsigned before = segments_sent();                 \
        CHECK((call) == 0);                                \
        printf(name " %u\n", segments_sent() - before);    \
    } while (0)

int main(void) {
    CHECK(enq("FIRST") == 0 && deq("FIRST") == 0 && legacylock_end_task() == 0);
    CHECK(enq("A") == 0 && enq("B") == 0);
    COUNT("ENQ", enq("R"));
    COUNT("nested ENQ", enq("R"));
    COUNT("nested DEQ", deq("R"));
    COUNT("DEQ", deq("R"));
    COUNT("syncpoint", legacylock_syncpoint());
    say("done");
    await_test();
    return 0;
}
