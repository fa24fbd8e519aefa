/* Prints a COBOL record's size, and each field's offset, size and last byte. */
#include <stdio.h>

static const char *start;

int record(const char *data, int size) {
    start = data;
    printf("%d\n", size);
    return 0;
}

int field(const char *data, int size) {
    printf("%d %d %d\n", (int)(data - start), size, data[size - 1]);
    return 0;
}
