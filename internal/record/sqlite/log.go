package sqlite

import (
	"bytes"
	"encoding/binary"
	"fmt"

	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/record"
)

// SQLite applies a log to whichever file has its name, and that ruins a file
// that was moved there. So a log carries its own stamp and then its file's in
// this attribute, where the file system has attributes. A copy of a log has
// another stamp, and is taken to have been copied along with its file.
const ownerAttribute = "user.legacylock.owner"

// foldLog moves all that a log holds into its file, and leaves it empty.
const foldLog = "PRAGMA wal_checkpoint(TRUNCATE)"

// stamp names a file across reboots, which may renumber devices, and apart from
// a deleted one whose inode it has. It is nil if there is no such file.
func stamp(path string) []byte {
	var stat unix.Statx_t
	if unix.Statx(unix.AT_FDCWD, path, 0, unix.STATX_INO|unix.STATX_BTIME, &stat) != nil {
		return nil
	}
	return binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, stat.Ino), uint64(stat.Btime.Sec*1e9+int64(stat.Btime.Nsec)))
}

func (g *guard) markLog() {
	log := g.path + walSuffix
	if own := stamp(log); own != nil {
		setAttribute(log, ownerAttribute, append(own, g.stamp...))
	}
}

func (g *guard) logIsAnothers() bool {
	log := g.path + walSuffix
	own := stamp(log)
	owner, marked := bytes.CutPrefix(attribute(log, ownerAttribute), own)
	return own != nil && marked && !bytes.Equal(owner, g.stamp)
}

// checkLog refuses the log of an earlier file of this name, unless it is empty
// and out of use. The caller holds guards.
func (g *guard) checkLog() error {
	if !g.logIsAnothers() {
		return nil
	}
	inUse, filled := g.logIsInUse(), g.hasLog()
	switch {
	case !g.logIsAnothers(): // another process has just taken it over
	case inUse:
		return record.Explain(record.ErrInUse, g.path+" was replaced while programs had it open; those programs must close it first")
	case filled:
		return record.Explain(record.ErrDamaged, fmt.Sprintf(
			"%s holds the last changes of an earlier file of that name; move it beside that file and name it to match, or remove it", g.path+walSuffix))
	default:
		g.markLog()
	}
	return nil
}

func (g *guard) hasLog() bool {
	var stat unix.Stat_t
	return unix.Stat(g.path+walSuffix, &stat) == nil && stat.Size > 0
}

// logIsInUse looks for the lock that every connection holds on the -shm file.
func (g *guard) logIsInUse() bool {
	// Closing the descriptor below would drop this process's own.
	for _, other := range guards.byInode {
		if other.path == g.path {
			return true
		}
	}
	fd, err := unix.Open(g.path+shmSuffix, unix.O_RDONLY|unix.O_CLOEXEC|unix.O_NONBLOCK, 0)
	if err != nil {
		return false
	}
	defer unix.Close(fd)
	probe := unix.Flock_t{Type: unix.F_WRLCK}
	return unix.FcntlFlock(uintptr(fd), unix.F_OFD_GETLK, &probe) != nil || probe.Type != unix.F_UNLCK
}

func attribute(path, name string) []byte {
	value := make([]byte, unix.PathMax)
	n, _ := unix.Getxattr(path, name, value)
	return value[:max(n, 0)]
}

func setAttribute(path, name string, value []byte) {
	if !bytes.Equal(attribute(path, name), value) {
		_ = unix.Setxattr(path, name, value, 0)
	}
}
