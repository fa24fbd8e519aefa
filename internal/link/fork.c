/* A session lasts as long as any process has its socket open, so a forked child
 * must not keep its copy. */
#define _GNU_SOURCE
#include "fork.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

struct link_socket {
    struct link_socket *next, **back;
    int fd;
    dev_t device;
    ino_t inode;
};

/* Held across a fork, so the list names exactly the sockets that a child gets. */
static pthread_mutex_t guard = PTHREAD_MUTEX_INITIALIZER;
static pthread_once_t hooked = PTHREAD_ONCE_INIT;
static struct link_socket *sockets;

static void lock(void) { pthread_mutex_lock(&guard); }
static void unlock(void) { pthread_mutex_unlock(&guard); }

bool link_is_ours(const struct link_socket *s) {
    struct stat now;
    return fstat(s->fd, &now) == 0 && now.st_dev == s->device && now.st_ino == s->inode;
}

static void in_child(void) {
    for (struct link_socket *s = sockets; s; s = s->next)
        if (link_is_ours(s))
            close(s->fd);
    sockets = NULL;
    unlock();
}

static void hook(void) { pthread_atfork(lock, unlock, in_child); }

/* A host that has closed its standard files must not print into the socket. */
static int new_socket(int family) {
    int fd = socket(family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    if (fd < 0 || fd > STDERR_FILENO)
        return fd;
    int moved = fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(fd);
    return moved;
}

struct link_socket *link_open(int family, int *fd) {
    pthread_once(&hooked, hook);
    struct link_socket *s = calloc(1, sizeof *s);
    if (!s)
        return NULL;
    lock();
    *fd = s->fd = new_socket(family);
    int error = errno;
    if (s->fd < 0) {
        free(s);
        s = NULL;
    } else {
        struct stat identity = {0};
        fstat(s->fd, &identity);
        *s = (struct link_socket){sockets, &sockets, s->fd, identity.st_dev, identity.st_ino};
        if (sockets)
            sockets->back = &s->next;
        sockets = s;
    }
    unlock();
    errno = error;
    return s;
}

void link_shut(const struct link_socket *s) {
    if (link_is_ours(s))
        shutdown(s->fd, SHUT_RDWR);
}

void link_close(struct link_socket *s) {
    lock();
    if (link_is_ours(s))
        close(s->fd);
    *s->back = s->next;
    if (s->next)
        s->next->back = s->back;
    unlock();
    free(s);
}
