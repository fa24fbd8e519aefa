/* What the C programs of these tests share. */
#define _GNU_SOURCE
#include <legacylock.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CHECK(condition)                                                                                   \
    ((condition) ? (void)0                                                                                 \
                 : (fprintf(stderr, "%s:%d: %s (%s)\n", __FILE__, __LINE__, #condition, legacylock_message()), \
                    _exit(99)))

static inline int enq(const char *name) { return legacylock_enq(name, strlen(name), 0); }
static inline int try_enq(const char *name) { return legacylock_enq(name, strlen(name), LEGACYLOCK_NOSUSPEND); }
static inline int deq(const char *name) { return legacylock_deq(name, strlen(name), 0); }
static inline int says(const char *text) { return strstr(legacylock_message(), text) != NULL; }

static inline void say(const char *line) {
    puts(line);
    fflush(stdout);
}

/* Returns when the test has sent a line, or closed standard input. */
static inline void await_test(void) {
    for (char c; read(STDIN_FILENO, &c, 1) == 1 && c != '\n';)
        ;
}
