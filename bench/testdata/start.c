/* Start, first lock and exit; or with EMPTY, the same with a library that does nothing. */
#ifdef EMPTY
void empty(void);
int main(void) {
    empty();
    return 0;
}
#else
#include <legacylock.h>
int main(void) { return legacylock_enq("R", 1, 0); }
#endif
