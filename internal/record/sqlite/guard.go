package sqlite

import (
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"sync"

	"github.com/cespare/xxhash/v2"
	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/claim"
	"github.com/legacylock/legacylock/internal/nofork"
	"github.com/legacylock/legacylock/internal/record"
)

// inode is a file's identity.
type inode [16]byte

func inodeOf(stat *unix.Stat_t) (id inode) {
	binary.BigEndian.PutUint64(id[:], stat.Dev)
	binary.BigEndian.PutUint64(id[8:], stat.Ino)
	return id
}

func (id inode) isAt(path string) bool {
	var stat unix.Stat_t
	return unix.Stat(path, &stat) == nil && inodeOf(&stat) == id
}

// guard is a process's claim that a file is in use in its lock space and under
// one name. Another space would have a second CKLOCK, and another name a second log.
//
// Only a mapping keeps the claim: the host cannot close it, a child does not
// inherit it, and it ends with the process. All of a process's opens share one
// guard, which is made before the first and so drops no lock of SQLite's.
type guard struct {
	id      inode
	stamp   []byte
	space   uint64
	path    string
	header  []byte
	opens   int
	mapping []byte
	// pinned is set if this process may not write the file. It then holds
	// SQLite's shared lock, so a log that appears stays until the guard ends.
	pinned bool
}

var guards struct {
	sync.Mutex
	byInode map[inode]*guard
}

func otherSpace(path string) error {
	return record.Explain(record.ErrInUse, path+" is open in another lock space; give all its programs the same LEGACYLOCK_DIR")
}

func replaced(path string) error {
	return record.Explain(record.ErrInUse, path+" was replaced while it was being opened; try again")
}

func (s *Files) guard(file record.Identity) (g *guard, err error) {
	guards.Lock()
	defer guards.Unlock()
	if g = guards.byInode[inode(file.ID)]; g == nil {
		g = &guard{id: inode(file.ID), space: s.space, path: file.Name}
		if err := g.stake(s.options); err != nil {
			return nil, err
		}
		if guards.byInode == nil {
			guards.byInode = map[inode]*guard{}
		}
		guards.byInode[g.id] = g
	}
	if g.space != s.space {
		return nil, otherSpace(file.Name)
	}
	g.opens++
	return g, nil
}

func (g *guard) release() error {
	guards.Lock()
	defer guards.Unlock()
	if g.opens--; g.opens > 0 {
		return nil
	}
	delete(guards.byInode, g.id)
	return unix.Munmap(g.mapping)
}

func (g *guard) stake(options Options) error {
	// Closing this kind of descriptor drops no locks, whichever file it turns out to be.
	handle, err := unix.Open(g.path, unix.O_PATH|unix.O_CLOEXEC, 0)
	if err != nil {
		return pathError(g.path, err)
	}
	defer unix.Close(handle)
	same := "/proc/self/fd/" + strconv.Itoa(handle)
	if !g.id.isAt(same) {
		return replaced(g.path)
	}
	g.stamp = stamp(same)
	g.pinned = !mayWrite(g.path) || !mayWrite(filepath.Dir(g.path))
	nofork.Forbid()
	defer nofork.Allow()
	fd, err := unix.Open(same, unix.O_RDONLY|unix.O_CLOEXEC, 0)
	if err != nil {
		return pathError(g.path, err)
	}
	defer unix.Close(fd)
	if err := g.claim(fd); err != nil {
		return err
	}
	if err := g.checkLog(); err != nil {
		return err
	}
	if g.pinned {
		if err := options.persist(func() error { return g.pin(fd) }); err != nil {
			return err
		}
	}
	return pathError(g.path, g.keep(fd))
}

func mayWrite(path string) bool {
	return unix.Faccessat(unix.AT_FDCWD, path, unix.W_OK, unix.AT_EACCESS) == nil
}

func (g *guard) claim(fd int) error {
	if err := claim.Stake(fd, "lock space", g.space); errors.Is(err, claim.ErrContested) {
		return otherSpace(g.path)
	} else if err != nil {
		return pathError(g.path, err)
	}
	var dir unix.Stat_t
	err := unix.Stat(filepath.Dir(g.path), &dir)
	if err == nil {
		folder := inodeOf(&dir)
		err = claim.Stake(fd, "name", xxhash.Sum64(append(folder[:], filepath.Base(g.path)...)))
	}
	if errors.Is(err, claim.ErrContested) {
		return fmt.Errorf("%s is %w under another name: it was moved while open, or has a hard link or a mount of its own; use that name", g.path, record.ErrInUse)
	}
	return pathError(g.path, err)
}

// pin takes the lock that SQLite's file format calls SHARED.
func (g *guard) pin(fd int) error {
	const sharedFirst, sharedSize = 0x40000002, 510
	err := unix.FcntlFlock(uintptr(fd), unix.F_OFD_SETLK, &unix.Flock_t{Type: unix.F_RDLCK, Start: sharedFirst, Len: sharedSize})
	if errors.Is(err, unix.EAGAIN) {
		return stalled(g.path)
	}
	return pathError(g.path, err)
}

// keep reads the header, and makes the mapping that outlives fd.
func (g *guard) keep(fd int) error {
	g.header = make([]byte, headerSize)
	n, err := unix.Pread(fd, g.header, 0)
	if err != nil {
		return err
	}
	g.header = g.header[:n]
	if g.mapping, err = unix.Mmap(fd, 0, os.Getpagesize(), unix.PROT_NONE, unix.MAP_SHARED); err != nil {
		return err
	}
	if err = unix.Madvise(g.mapping, unix.MADV_DONTFORK); err != nil {
		return errors.Join(err, unix.Munmap(g.mapping))
	}
	return nil
}
