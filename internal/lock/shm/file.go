package shm

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"sync"
	"time"

	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/lock"
)

// file is the table's file, for all that is not done through the mapping.
type file struct {
	path     string
	dev, ino uint64

	mu sync.Mutex
	fd int
}

func openDescriptor(path string) (int, unix.Stat_t, error) {
	var stat unix.Stat_t
	fd, err := unix.Open(path, unix.O_RDWR|unix.O_CLOEXEC|unix.O_NOFOLLOW|unix.O_NONBLOCK, 0)
	if err == nil && fd <= unix.Stderr {
		// A host that closed its standard streams would print into the table.
		low := fd
		fd, err = unix.FcntlInt(uintptr(low), unix.F_DUPFD_CLOEXEC, unix.Stderr+1)
		_ = unix.Close(low)
	}
	if err == nil {
		if err = unix.Fstat(fd, &stat); err == nil {
			return fd, stat, nil
		}
		_ = unix.Close(fd)
	}
	return -1, stat, &fs.PathError{Op: "open", Path: path, Err: err}
}

func openFile(path string) (*file, error) {
	fd, stat, err := openDescriptor(path)
	if err != nil {
		return nil, err
	}
	f := &file{path: path, dev: stat.Dev, ino: stat.Ino, fd: fd}
	if stat.Mode&unix.S_IFMT != unix.S_IFREG {
		return nil, errors.Join(f.damaged("it is not a plain file"), unix.Close(fd))
	}
	return f, nil
}

func (f *file) is(stat *unix.Stat_t) bool { return stat.Dev == f.dev && stat.Ino == f.ino }

// reopen returns a new description of the same file.
func (f *file) reopen() (int, error) {
	fd, stat, err := openDescriptor(f.path)
	if err == nil && !f.is(&stat) {
		return -1, errors.Join(fmt.Errorf("%s was replaced while in use", f.path), unix.Close(fd))
	}
	return fd, err
}

// descriptor returns a descriptor of the file, and the file's size. The host
// may have closed ours and used its number again, and asking the wrong file
// would make every process look dead.
func (f *file) descriptor() (int, int64, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	var stat unix.Stat_t
	if unix.Fstat(f.fd, &stat) == nil && f.is(&stat) {
		return f.fd, stat.Size, nil
	}
	fd, err := f.reopen()
	if err != nil {
		return -1, 0, err
	}
	f.fd = fd
	err = unix.Fstat(fd, &stat)
	return fd, stat.Size, err
}

func (f *file) damaged(how string) error {
	return fmt.Errorf("the lock table %s is %w (%s); end every program that uses it, then delete it", f.path, lock.ErrDamaged, how)
}

// setupByte is locked shared while a process joins, and exclusively while one
// starts the table afresh.
const setupByte = 0

func (f *file) lockSetup(kind int16) error {
	for deadline := time.Now().Add(patience); ; time.Sleep(time.Duration(rand.N(1000)) * time.Microsecond) {
		err := unix.FcntlFlock(uintptr(f.fd), unix.F_OFD_SETLK, &unix.Flock_t{Type: kind, Start: setupByte, Len: 1})
		if !errors.Is(err, unix.EAGAIN) {
			return os.NewSyscallError("lock "+f.path, err)
		}
		if time.Now().After(deadline) {
			return fmt.Errorf("another process has been setting up %s for %v; it may be stopped", f.path, patience)
		}
	}
}

// join returns with the setup byte locked and a table of this boot in the file.
func (f *file) join() error {
	boot, err := bootID()
	if err != nil {
		return err
	}
	for _, kind := range []int16{unix.F_RDLCK, unix.F_WRLCK} {
		if err := errors.Join(f.lockSetup(unix.F_UNLCK), f.lockSetup(kind)); err != nil {
			return err
		}
		if stale, err := f.inspect(boot); err != nil || !stale {
			return err
		}
	}
	return f.format(boot)
}

// inspect reports whether the table must be started afresh.
func (f *file) inspect(boot [36]byte) (stale bool, err error) {
	var id identity
	raw := make([]byte, binary.Size(id))
	n, err := unix.Pread(f.fd, raw, 0)
	if err != nil {
		return false, &fs.PathError{Op: "read", Path: f.path, Err: err}
	}
	_, short := binary.Decode(raw[:n], binary.NativeEndian, &id)
	switch {
	case n == 0:
	case short != nil || string(id.Magic[:]) != magic || id.Version == 0:
		return false, f.damaged("it has no lock table's header")
	case id.Version > formatVersion:
		return false, fmt.Errorf("the lock table %s has format %d, newer than this library's %d; upgrade legacylock", f.path, id.Version, formatVersion)
	case id.Boot == boot:
		return false, nil
	}
	// Some containers make up a boot id. A table that is in use is of this boot.
	inUse, err := locked(f.fd, setupByte+1, 0)
	if inUse && id.Boot == [36]byte{} {
		return false, f.damaged("it was emptied while in use")
	}
	return !inUse, err
}

// format starts the table afresh. Until its last write the file is empty or
// belongs to no boot, so after a kill the next process starts again.
func (f *file) format(boot [36]byte) error {
	id := identity{Magic: [16]byte([]byte(magic)), Version: formatVersion}
	write := func(tail ...uint64) error {
		var raw bytes.Buffer
		if err := errors.Join(binary.Write(&raw, binary.NativeEndian, id), binary.Write(&raw, binary.NativeEndian, tail)); err != nil {
			return err
		}
		failpoint()
		_, err := unix.Pwrite(f.fd, raw.Bytes(), 0)
		return err
	}
	err := withinSizeLimit(cellsOffset)
	for _, step := range []func() error{
		func() error { return write() },
		func() error { return unix.Ftruncate(f.fd, int64(binary.Size(id))) },
		// Without this a power cut could leave a long file with no header.
		func() error { return unix.Fdatasync(f.fd) },
		func() error { return reserve(f.fd, int64(binary.Size(id)), cellsOffset) },
		func() error {
			id.Boot, id.ID = boot, rand.Uint64()
			// Starting far from 0 keeps a damaged latch from naming a live process.
			lastProcess := 1<<48 + rand.Uint64N(1<<48)
			return write(lastProcess)
		},
	} {
		if err == nil {
			err = step()
		}
	}
	return f.writeError(err)
}

func (f *file) writeError(err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, unix.ENOSPC), errors.Is(err, unix.EDQUOT), errors.Is(err, unix.EFBIG):
		return fmt.Errorf("%w: %s cannot grow: %w", lock.ErrNoStorage, f.path, err)
	default:
		return &fs.PathError{Op: "write", Path: f.path, Err: err}
	}
}

// withinSizeLimit asks first, because going past ulimit -f raises SIGXFSZ.
func withinSizeLimit(size int64) error {
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_FSIZE, &limit) == nil && uint64(size) > limit.Cur {
		return fmt.Errorf("%w for ulimit -f", unix.EFBIG)
	}
	return nil
}

// reserve puts disk behind bytes that nobody uses yet, so that touching them
// cannot raise SIGBUS.
func reserve(fd int, from, to int64) error {
	if err := withinSizeLimit(to); err != nil {
		return err
	}
	var err error = unix.EINTR
	for errors.Is(err, unix.EINTR) {
		err = unix.Fallocate(fd, 0, from, to-from)
	}
	if !errors.Is(err, unix.EOPNOTSUPP) {
		return err
	}
	for zeros := make([]byte, blockSize); from < to; {
		n, err := unix.Pwrite(fd, zeros[:min(blockSize, to-from)], from)
		if err != nil {
			return err
		}
		from += int64(n)
	}
	return nil
}

func bootID() (boot [36]byte, err error) {
	text, err := os.ReadFile("/proc/sys/kernel/random/boot_id")
	if err != nil {
		return boot, fmt.Errorf("cannot tell one boot from another; mount /proc: %w", err)
	}
	copy(boot[:], text)
	return boot, nil
}
