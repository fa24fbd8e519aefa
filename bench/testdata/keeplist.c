/* Builds a keeplist of N records, one KEEP at a time, and frees its entries from the front, back or middle. */
#include <legacylock.h>
#include <string.h>

#include "timing.h"

#define OK LEGACYLOCK_DBMS_SUCCESS

/* The pages of the lock table count too, since this process has touched them. */
static double peak_bytes(void) {
    FILE *status = fopen("/proc/self/status", "r");
    char line[256];
    double kb = 0;
    MUST(status);
    while (fgets(line, sizeof line, status) && sscanf(line, "VmHWM: %lf", &kb) != 1)
        ;
    MUST(fclose(status) == 0 && kb > 0);
    return kb * 1024;
}

/* Of every thread, so the collector counts and other programs do not. */
static double processor_ms(void) {
    struct timespec t;
    MUST(clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &t) == 0);
    return (double)t.tv_sec * 1e3 + (double)t.tv_nsec / 1e6;
}

int main(int argc, char **argv) {
    static legacylock_dbms_ctrl ctrl;
    MUST(argc == 3 && legacylock_dbms_bind(&ctrl, "PARTSS1") == OK && legacylock_dbms_ready(&ctrl, NULL, NULL, 0) == OK);
    int entries = atoi(argv[1]), front = strcmp(argv[2], "front") == 0, back = strcmp(argv[2], "back") == 0;
    double before = peak_bytes(), start = processor_ms();
    for (int i = 0; i < entries; i++)
        MUST(legacylock_dbms_access(&ctrl, "FIND", "PART", i, NULL, NULL) == OK && legacylock_dbms_keep(&ctrl, "K", NULL, 0) == OK);
    for (int left = entries; left > 0; left--)
        MUST(legacylock_dbms_free(&ctrl, "K", front ? 1 : back ? -1 : left / 2 + 1) == OK);
    MUST(legacylock_dbms_free(&ctrl, "K", 1) == LEGACYLOCK_DBMS_END);
    double ms = processor_ms() - start;
    printf("ms %f\nbytes %f\n", ms, (peak_bytes() - before) / entries);
    return 0;
}
