/* The plain CICS functions, and an abend handler. */
#include "check.h"

#include <setjmp.h>

static jmp_buf out;
static char seen[4200];

static void note(const char *code, const char *message, void *jump) {
    CHECK(try_enq("HANDLER") == 0 && legacylock_end_task() == 0);
    snprintf(seen, sizeof seen, "%s|%s", code, message);
    if (jump)
        longjmp(out, 1);
}

int main(void) {
    CHECK(strcmp(legacylock_version(), LEGACYLOCK_VERSION) == 0 && *legacylock_message() == 0);
    /* Twice, since a task's first ENQ takes another path than its later ones. */
    for (int i = 0; i < 2; i++) {
        CHECK(legacylock_enq(NULL, 1, 0) == LEGACYLOCK_CICS_INVREQ && says("resource is missing"));
        CHECK(legacylock_enq("R", 0, 0) == LEGACYLOCK_CICS_LENGERR);
        CHECK(legacylock_enq("R", ((size_t)1 << 32) + 1, 0) == LEGACYLOCK_CICS_LENGERR);
        CHECK(legacylock_enq("R", (size_t)-1, 0) == LEGACYLOCK_CICS_LENGERR);
        CHECK(legacylock_enq("R", 1, 0x100) == LEGACYLOCK_CICS_INVREQ && says("flags"));
        CHECK(legacylock_enq((void *)0x7000000000, 8, 0) == LEGACYLOCK_CICS_INVREQ && says("may not use"));
        CHECK(try_enq("TAKEN") == LEGACYLOCK_CICS_ENQBUSY && says("held by OTHER"));
        CHECK(enq("MINE") == 0 && *legacylock_message() == 0);
    }
    CHECK(legacylock_set_terminal("NINEBYTES") == -1 && says("over its limit of 8"));
    CHECK(legacylock_set_terminal("T1") == 0);

    void *area;
    CHECK(legacylock_cwa(NULL) == LEGACYLOCK_CICS_INVREQ && legacylock_cwa(&area) == 0);
    CHECK(memcmp(area, (char[LEGACYLOCK_CWA_SIZE]){0}, LEGACYLOCK_CWA_SIZE) == 0);

    CHECK(legacylock_enq("LONG", 4, LEGACYLOCK_LIFETIME_TASK) == 0);
    CHECK(legacylock_syncpoint() == 0 && legacylock_syncpoint_rollback() == 0 && enq("MINE") == 0);
    say("holding");
    await_test();

    legacylock_on_abend(note, NULL);
    CHECK(enq("TAKEN") == LEGACYLOCK_CICS_IOERR);
    say(seen);
    legacylock_on_abend(note, out);
    if (!setjmp(out))
        CHECK(legacylock_abend("JUMP") < 0);
    say(seen);
    legacylock_on_abend(NULL, NULL);
    legacylock_abend("LAST");
    return 0;
}
