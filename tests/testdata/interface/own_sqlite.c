/* A host whose own SQLite ends the process if the library strays into it. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <legacylock.h>
#include <stdlib.h>

#define HOSTS_OWN(name) \
    void name(void) { abort(); }
HOSTS_OWN(sqlite3_initialize)
HOSTS_OWN(sqlite3_open_v2)
HOSTS_OWN(sqlite3_prepare_v2)
HOSTS_OWN(sqlite3_step)
HOSTS_OWN(sqlite3_malloc)
HOSTS_OWN(sqlite3_free)

int main(void) {
    int file;
    /* The host's are there to be found, and the library's are not. */
    if (!dlsym(RTLD_DEFAULT, "sqlite3_step") || dlsym(RTLD_DEFAULT, "sqlite3_close_v2"))
        return 1;
    return legacylock_ksam_open("ORDERS", LEGACYLOCK_KSAM_BOTH, LEGACYLOCK_KSAM_RANDOM, &file) ||
           legacylock_ksam_write(file, "0001mine", 8) || legacylock_ksam_close(file);
}
