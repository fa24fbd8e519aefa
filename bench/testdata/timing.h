/* What the C benchmarks share. Each prints lines of "name number". */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define MUST(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), exit(1)))

static inline double now_ns(void) {
    struct timespec t;
    clock_gettime(CLOCK_MONOTONIC, &t);
    return (double)t.tv_sec * 1e9 + (double)t.tv_nsec;
}

/* One way of doing a piece of work. */
struct contender {
    const char *name;
    void (*once)(long i);
    long repeats;
    double best;
};

/* Runs each contender nine times and keeps its best time, in ns. They take turns, so that a
 * slow spell of the machine falls on all of them. */
static inline void heat(struct contender *contenders, size_t count) {
    for (int round = 0; round < 9; round++) {
        for (struct contender *c = contenders; c < contenders + count; c++) {
            double start = now_ns();
            for (long i = 0; i < c->repeats; i++)
                c->once(i);
            double each = (now_ns() - start) / (double)c->repeats;
            if (c->best == 0 || each < c->best)
                c->best = each;
        }
    }
}

/* Prints each contender's best time of nine. */
static inline void race(struct contender *contenders, size_t count) {
    heat(contenders, count);
    for (size_t i = 0; i < count; i++)
        printf("%s %f\n", contenders[i].name, contenders[i].best);
}
