/* Tries an ENQ on each line of its input, and prints the outcome. A line "many"
 * takes locks until one is refused. */
#include "check.h"

int main(void) {
    printf("pid %d\n", getpid());
    for (char name[256]; scanf("%255s", name) == 1; fflush(stdout)) {
        int resp = try_enq(name);
        for (long n = 0; resp == 0 && strcmp(name, "many") == 0; n++)
            resp = legacylock_enq(&n, sizeof n, 0);
        printf("%s %d %s\n", name, resp, legacylock_message());
    }
    return 0;
}
