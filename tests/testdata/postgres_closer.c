/* A host that closes the library's socket, and puts one of its own under that number. */
#include "check.h"

#include <netinet/in.h>
#include <sys/socket.h>

static int librarys_socket(void) {
    for (int fd = 0; fd < 64; fd++) {
        int protocol;
        socklen_t size = sizeof protocol;
        if (getsockopt(fd, SOL_SOCKET, SO_PROTOCOL, &protocol, &size) == 0 && protocol == IPPROTO_TCP)
            return fd;
    }
    return -1;
}

int main(void) {
    int pair[2];
    char text[8];
    CHECK(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, pair) == 0 && close(STDIN_FILENO) == 0 && enq("R") == 0);
    int fd = librarys_socket();
    CHECK(fd > STDERR_FILENO && dup2(pair[0], fd) == fd && write(pair[1], "mine", 4) == 4);
    CHECK(enq("S") == LEGACYLOCK_CICS_IOERR && says("its locks are gone") && says("descriptor"));
    CHECK(read(fd, text, sizeof text) == 4 && read(pair[1], text, sizeof text) == -1);
    CHECK(enq("R") == 0);
    say("done");
    return 0;
}
