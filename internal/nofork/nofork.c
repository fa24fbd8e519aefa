/* The list is in C because a forked child cannot run Go. */
#include "nofork.h"

#include <pthread.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

struct nofork_entry {
    struct nofork_entry *next, **back;
    int fd;
    dev_t device;
    ino_t inode;
};

/* Held across a fork, so the list names exactly the descriptors that a child gets. */
static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER;
static struct nofork_entry *entries;

void nofork_forbid(void) { pthread_mutex_lock(&guard); }
void nofork_allow(void) { pthread_mutex_unlock(&guard); }

bool nofork_is_ours(const struct nofork_entry *entry) {
    struct stat now;
    return fstat(entry->fd, &now) == 0 && now.st_dev == entry->device && now.st_ino == entry->inode;
}

static void in_child(void) {
    for (struct nofork_entry *entry = entries; entry; entry = entry->next)
        if (nofork_is_ours(entry))
            close(entry->fd);
    entries = NULL;
    nofork_allow();
}

__attribute__((constructor)) static void hook(void) { pthread_atfork(nofork_forbid, nofork_allow, in_child); }

struct nofork_entry *nofork_add(int fd) {
    struct stat identity = {0};
    struct nofork_entry *entry = malloc(sizeof *entry);
    if (!entry)
        return NULL;
    fstat(fd, &identity);
    *entry = (struct nofork_entry){entries, &entries, fd, identity.st_dev, identity.st_ino};
    if (entries)
        entries->back = &entry->next;
    return entries = entry;
}

void nofork_close(struct nofork_entry *entry) {
    if (nofork_is_ours(entry))
        close(entry->fd);
    *entry->back = entry->next;
    if (entry->next)
        entry->next->back = entry->back;
    free(entry);
}
