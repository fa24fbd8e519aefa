/* A child of a process that holds a lock: it is refused, and stays alive. */
#include "check.h"

#include <sys/syscall.h>

int main(int argc, char **argv) {
    CHECK(argc == 2 && enq("PARENT") == 0);
    /* A raw clone runs no fork handlers. */
    if ((strcmp(argv[1], "clone") == 0 ? syscall(SYS_clone, 17, 0, 0, 0, 0) : fork()) == 0) {
        unsigned char eib[85] = {0};
        char text[201] = {0};
        CHECK(enq("CHILD") == LEGACYLOCK_CICS_IOERR && deq("PARENT") == LEGACYLOCK_CICS_IOERR && says("forked"));
        CICSSYNC(eib, NULL);
        CHECK(eib[27] == 0x16 && eib[29] == 4 && eib[79] == LEGACYLOCK_CICS_IOERR);
        CHECK(legacylock_end_task() == -1 && legacylock_task_detach() == NULL);
        LLMESSAGE(text);
        CHECK(strstr(text, "forked") && text[199] == ' ');
        say("child refused");
    }
    await_test();
    return 0;
}
