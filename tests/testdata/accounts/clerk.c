/* Makes one call for each line of input, and prints the line with the status. */
#include <legacylock.h>
#include <stdio.h>
#include <string.h>

static int call(const char *verb, const char *name) {
    static int file;
    static legacylock_idms_ctrl ctrl;
    char record[8];
    size_t length = sizeof record;
    if (!strcmp(verb, "enq"))
        return legacylock_enq(name, strlen(name), LEGACYLOCK_NOSUSPEND);
    if (!strcmp(verb, "await"))
        return legacylock_enq(name, strlen(name), 0);
    if (!strcmp(verb, "writeq"))
        return legacylock_writeq(name, "item", 4, NULL);
    if (!strcmp(verb, "readq"))
        return legacylock_readq(name, record, &length, 1, NULL);
    if (!strcmp(verb, "open"))
        return legacylock_ksam_open_shared(name, LEGACYLOCK_KSAM_BOTH, LEGACYLOCK_KSAM_RANDOM, &file);
    if (!strcmp(verb, "lock"))
        return legacylock_ksam_lock(file, !strcmp(name, "wait"));
    if (!strcmp(verb, "write"))
        return legacylock_ksam_write(file, name, sizeof record);
    if (!strcmp(verb, "read"))
        return legacylock_ksam_read_by_key(file, record, sizeof record, name, strlen(name), 0);
    if (!strcmp(verb, "bind"))
        return legacylock_idms_bind(&ctrl, name);
    return -1;
}

int main(void) {
    char verb[16], name[256];
    while (scanf("%15s %255s", verb, name) == 2) {
        printf("%s %s: %d\n", verb, name, call(verb, name));
        fflush(stdout);
        if (*legacylock_message())
            fprintf(stderr, "%s\n", legacylock_message());
    }
    return 0;
}
