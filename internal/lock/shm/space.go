package shm

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/claim"
	"github.com/legacylock/legacylock/internal/folder"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/nofork"
)

// Space is one process's use of a lock table.
//
// Latches are taken in this order, at most one of each: a group's, then a
// partition's or the header's growLatch.
type Space struct {
	*table
	file    *file
	mapping []byte
	self    process
	id      uint64
	claims  []*nofork.Descriptor

	mu       sync.Mutex // guards the rest, and keeps the mapping for goroutines that outlive a call
	closed   bool
	watched  map[process]bool
	sleepers map[*slot]process // this process's sleeping tasks, and whom each watches
}

var _ lock.Space = (*Space)(nil)

// Create opens the space in dir, and makes it if there is none.
func Create(dir string) (*Space, error) {
	if err := folder.Make(dir); err != nil {
		return nil, err
	}
	if err := folder.CheckLocal(dir); err != nil {
		return nil, err
	}
	if err := folder.Touch(filepath.Join(dir, tableName)); err != nil {
		return nil, err
	}
	return Open(dir)
}

// Open opens the space in dir. If there is none the error is fs.ErrNotExist.
func Open(dir string) (*Space, error) {
	dir, err := filepath.Abs(dir)
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	if err == nil {
		err = folder.CheckLocal(dir)
	}
	if err != nil {
		return nil, err
	}
	f, err := openFile(filepath.Join(dir, tableName))
	if err != nil {
		return nil, err
	}
	s := &Space{file: f, watched: map[process]bool{}, sleepers: map[*slot]process{}}
	if err = f.join(); err == nil {
		err = s.attach()
	}
	if err = errors.Join(err, f.lockSetup(unix.F_UNLCK)); err == nil {
		err = s.stakeClaims(dir)
	}
	if err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// attach maps the table and takes the file lock that shows this process alive.
// The descriptor is then closed, so that only the mapping keeps the lock: the
// host cannot close it, a child does not inherit it, and it goes only when no
// thread can store to the table any more.
func (s *Space) attach() (err error) {
	if _, size, err := s.file.descriptor(); err != nil {
		return err
	} else if size < cellsOffset {
		return s.file.damaged("it is cut short")
	}
	nofork.Forbid()
	defer nofork.Allow()
	fd, err := s.file.reopen()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, unix.Close(fd)) }()
	if s.mapping, err = unix.Mmap(fd, 0, tableLimit, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED); err != nil {
		return fmt.Errorf("cannot map %s, which takes %d MB of address space (see ulimit -v): %w", s.file.path, tableLimit>>20, err)
	}
	for _, advice := range []int{unix.MADV_DONTFORK, unix.MADV_DONTDUMP, unix.MADV_RANDOM} {
		if err := unix.Madvise(s.mapping, advice); err != nil {
			return os.NewSyscallError("madvise", err)
		}
	}
	s.table = asTable(s.mapping)
	s.id = s.header.ID
	s.self = process(add64(&s.header.lastProcess, 1))
	if !s.self.plausible() || unix.FcntlFlock(uintptr(fd), unix.F_OFD_SETLK, s.self.lifeByte(unix.F_WRLCK)) != nil {
		return s.file.damaged("its process counter is wrong")
	}
	return s.work(func(w *worker) { w.slabCount() })
}

// stakeClaims records in the folder, and in the folder above in case this one
// is deleted too, which table is in use under this name.
func (s *Space) stakeClaims(dir string) error {
	paths := []string{filepath.Join(dir, tableName)}
	if !isMountPoint(dir) {
		paths = append(paths, dir)
	}
	for _, path := range paths {
		parent, err := nofork.Open(func() (int, error) {
			return unix.Open(filepath.Dir(path), unix.O_RDONLY|unix.O_DIRECTORY|unix.O_CLOEXEC, 0)
		})
		if err != nil {
			continue // a folder may be open to search and not to read
		}
		s.claims = append(s.claims, parent)
		if errors.Is(claim.Stake(parent.FD, filepath.Base(path), s.id), claim.ErrContested) {
			return fmt.Errorf("the lock table %s was deleted or replaced while programs were using it; those programs must end before others can start", s.file.path)
		}
	}
	return nil
}

// isMountPoint matters because containers may mount different folders on one name.
func isMountPoint(dir string) bool {
	var stat unix.Statx_t
	return unix.Statx(unix.AT_FDCWD, dir, 0, 0, &stat) == nil && stat.Attributes&unix.STATX_ATTR_MOUNT_ROOT != 0
}

// ID is drawn at random each time the table is started afresh.
func (s *Space) ID() uint64 { return s.id }

// MapWorkArea maps bytes that every process of the space shares and the core
// never reads. They are zero when the table is started. The mapping is apart
// from the table's, so overrunning it harms no lock, and it is never unmapped.
func (s *Space) MapWorkArea() ([]byte, error) {
	fd, _, err := s.file.descriptor()
	if err != nil {
		return nil, err
	}
	area, err := unix.Mmap(fd, workAreaOffset, blockSize, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err != nil {
		return nil, &fs.PathError{Op: "map", Path: s.file.path, Err: err}
	}
	return area, nil
}

// Close unmaps the table. To the other processes this one is then dead.
func (s *Space) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
	err := unix.Close(s.file.fd)
	for _, parent := range s.claims {
		parent.Close()
	}
	if s.mapping != nil {
		err = errors.Join(err, unix.Munmap(s.mapping))
	}
	return err
}

// aside runs touch, which stores to the table, for a goroutine that no call is
// waiting for and that has nobody to report a fault to.
func (s *Space) aside(touch func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed {
		return
	}
	if _, size, err := s.file.descriptor(); err == nil && size >= cellsOffset {
		touch()
	}
}
