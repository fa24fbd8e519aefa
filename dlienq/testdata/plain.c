/* Uses the plain DL/I functions, and ends holding a segment and waiting for a line of input. */
#include <assert.h>
#include <legacylock.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static legacylock_dli_pcb pcb = {.database = "SHOP", .procopt = "GR"};

static void expect(int got, int want, const char *message) {
    char status[2] = {want ? want >> 8 : ' ', want ? want & 0xFF : ' '};
    assert(got == want && memcmp(pcb.status, status, 2) == 0);
    assert(strstr(legacylock_message(), message));
}

static void bad_path(legacylock_dli_level level, const char *message) {
    expect(legacylock_dli_access("GU", &pcb, &level, 1, 0), LEGACYLOCK_DLI_BAD_PATH, message);
}

int main(void) {
    const legacylock_dli_level order[] = {{"CUSTOMER", "1", 1}, {"ORDER", "7\0", 2}}, unkeyed = {"CUSTOMER", NULL, 0};
    expect(legacylock_dli_access("GU", &pcb, order, 2, 0), LEGACYLOCK_DLI_NOT_SCHEDULED, "DLIPCB");
    expect(legacylock_dli_schedule(&pcb, NULL, NULL), LEGACYLOCK_DLI_BAD_PATH, "organization is missing");
    assert(legacylock_dli_schedule(NULL, "HDAM", NULL) == LEGACYLOCK_DLI_BAD_PATH);
    expect(legacylock_dli_schedule(&pcb, "HDAM", "CUSTOMER ORDER"), LEGACYLOCK_DLI_OK, "");
    expect(legacylock_dli_access("GET", &pcb, order, 2, 0), LEGACYLOCK_DLI_BAD_FUNCTION, "GET");
    expect(legacylock_dli_access("DLET", &pcb, order, 2, 0), LEGACYLOCK_DLI_NOT_ALLOWED, "PROCOPT");
    expect(legacylock_dli_access("GU", &pcb, order, 2, 'Z'), LEGACYLOCK_DLI_BAD_CLASS, "A to J");
    expect(legacylock_dli_deq(&pcb, 0), LEGACYLOCK_DLI_BAD_CLASS, "A to J");
    expect(legacylock_dli_access("GU", &pcb, NULL, 1, 0), LEGACYLOCK_DLI_BAD_PATH, "path is missing");
    expect(legacylock_dli_access("GU", &pcb, order, 0, 0), LEGACYLOCK_DLI_BAD_PATH, "1 to 15 levels");
    expect(legacylock_dli_access("GU", &pcb, order, 65537, 0), LEGACYLOCK_DLI_BAD_PATH, "1 to 15 levels");
    bad_path((legacylock_dli_level){NULL, "1", 1}, "segment name");
    bad_path((legacylock_dli_level){"CUSTOMERS", "1", 1}, "segment name");
    bad_path((legacylock_dli_level){"CUSTOMER", "1", 65537}, "over 256");
    bad_path((legacylock_dli_level){"CUSTOMER", NULL, 1}, "no key");

    pid_t child = fork();
    if (child == 0) {
        expect(legacylock_dli_access("GU", &pcb, order, 2, 0), LEGACYLOCK_DLI_FAILURE, "forked");
        pcb.status[0] = '?';
        expect(legacylock_dli_term(&pcb), LEGACYLOCK_DLI_FAILURE, "forked");
        _exit(0);
    }
    int status;
    assert(waitpid(child, &status, 0) == child && status == 0);

    expect(legacylock_dli_access("GU", &pcb, order, 2, 'B'), LEGACYLOCK_DLI_OK, "");
    expect(legacylock_dli_access("GU", &pcb, &unkeyed, 1, 0), LEGACYLOCK_DLI_OK, "");
    puts("reserved");
    fflush(stdout);
    getchar();
    expect(legacylock_dli_deq(&pcb, 'B'), LEGACYLOCK_DLI_OK, "");
    getchar();
    expect(legacylock_dli_term(&pcb), LEGACYLOCK_DLI_OK, "");
    expect(legacylock_dli_deq(&pcb, 'B'), LEGACYLOCK_DLI_NOT_SCHEDULED, "DLIPCB");
    return 0;
}
