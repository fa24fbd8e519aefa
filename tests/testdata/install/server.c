/* Holds PAYROLL until it reads a line. */
#include <legacylock.h>
#include <stdio.h>

int main(void) {
    if (legacylock_enq("PAYROLL", 7, 0) != LEGACYLOCK_CICS_NORMAL)
        return 1;
    printf("legacylock %s\nholding\n", legacylock_version());
    fflush(stdout);
    getchar();
    return legacylock_deq("PAYROLL", 7, 0);
}
