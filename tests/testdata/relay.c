/* C that COBOL has called, with fewer parameters than the call that it makes. */
#include <legacylock.h>

int relay(const char *name) {
    unsigned char eib[85], length[2] = {0, 5};
    return CICSENQ(eib, name, length, NULL, NULL);
}
