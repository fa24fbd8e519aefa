/* Two calls into Go that do nothing. */
#include "timing.h"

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
