/* Fits SQLite's system calls to life inside someone else's process. This copy
 * of SQLite is the library's own, so a host's is not touched. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "bridge.h"

typedef void (*any_call)(void);

/* The start of sqlite3_vfs, as of its version 3. */
struct vfs {
    int version, file_size, max_path;
    struct vfs *next;
    const char *name;
    void *data;
    any_call earlier_methods[13];
    int (*set_system_call)(struct vfs *, const char *name, any_call);
};
struct vfs *sqlite3_vfs_find(const char *name);

/* Going past ulimit -f raises SIGXFSZ, which would kill the host. */
static bool over_limit(off_t size) {
    struct rlimit limit;
    return getrlimit(RLIMIT_FSIZE, &limit) == 0 && (rlim_t)size > limit.rlim_cur;
}

/* SQLite takes ENOSPC, and nothing else, for a full disk. */
static ssize_t bounded_write(int fd, const void *data, size_t size, off_t offset) {
    if (over_limit(offset + (off_t)size))
        return errno = ENOSPC, -1;
    ssize_t written = pwrite(fd, data, size, offset);
    if (written < 0 && (errno == EDQUOT || errno == EFBIG))
        errno = ENOSPC;
    return written;
}

static int bounded_truncate(int fd, off_t size) {
    if (over_limit(size))
        return errno = ENOSPC, -1;
    return ftruncate(fd, size);
}

/* Makes a database's -wal or -shm file, with the database's permissions and
 * group before it has a name. SQLite sets the permissions just after, so another
 * account could find the file closed to it, and for good if its maker is killed. */
static void make_companion(const char *path) {
    char name[PATH_MAX];
    struct stat database;
    size_t length = strlen(path), suffix = strlen("-wal");
    if (length <= suffix || length >= sizeof name ||
        (strcmp(path + length - suffix, "-wal") != 0 && strcmp(path + length - suffix, "-shm") != 0))
        return;
    memcpy(name, path, length - suffix);
    name[length - suffix] = '\0';
    if (access(path, F_OK) == 0 || stat(name, &database) != 0)
        return;
    int fd = open(dirname(name), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (fd < 0)
        return;
    if (fchown(fd, geteuid() == 0 ? database.st_uid : (uid_t)-1, database.st_gid) != 0)
        errno = 0; /* an owner need not be in the file's group */
    snprintf(name, sizeof name, "/proc/self/fd/%d", fd);
    if (fchmod(fd, database.st_mode & 0666) == 0 && linkat(AT_FDCWD, name, AT_FDCWD, path, AT_SYMLINK_FOLLOW) != 0)
        errno = 0; /* SQLite's own open makes the file, or finds a rival's */
    close(fd);
}

static int sharing_open(const char *path, int flags, int mode) {
    if (flags & O_CREAT)
        make_companion(path);
    return open(path, flags, mode);
}

static void setup(void) {
    struct vfs *vfs = sqlite3_vfs_find(NULL);
    vfs->set_system_call(vfs, "open", (any_call)sharing_open);
    vfs->set_system_call(vfs, "pwrite", (any_call)bounded_write);
    vfs->set_system_call(vfs, "pwrite64", (any_call)bounded_write);
    vfs->set_system_call(vfs, "ftruncate", (any_call)bounded_truncate);
}

void ll_sql_setup(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, setup);
}
