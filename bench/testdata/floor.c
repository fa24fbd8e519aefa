/* Two calls into Go that do nothing. */
#include <sys/prctl.h>

#include "timing.h"

/* What legacylock does to quiet Go's monitor thread, which would slow these calls. */
static void before_go(void) { prctl(PR_SET_TIMERSLACK, 3000000UL, 0, 0, 0); }
__attribute__((section(".preinit_array"), used)) static void (*const first)(void) = before_go;

void empty(void);

static void twice(long i) {
    (void)i;
    empty();
    empty();
}

int main(void) {
    race(&(struct contender){"floor", twice, 500000, 0}, 1);
    return 0;
}
