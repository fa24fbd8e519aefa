package sqlite

// #include "bridge.h"
import "C"

import (
	"errors"
	"fmt"
	"io/fs"

	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/record"
)

// ConstraintError is a statement that a constraint refused. It changed nothing.
type ConstraintError struct{ Text string }

func (e *ConstraintError) Error() string { return e.Text }

// check turns the result of the connection's last call into an error.
func (c *Conn) check(code C.int) error {
	if code == C.SQLITE_OK {
		return nil
	}
	text := C.GoString(C.sqlite3_errmsg(c.db))
	switch code {
	case C.SQLITE_CONSTRAINT:
		return &ConstraintError{text}
	case C.SQLITE_BUSY, C.SQLITE_PROTOCOL:
		return stalled(c.path)
	case C.SQLITE_FULL:
		return pathError(c.path, unix.ENOSPC)
	case C.SQLITE_READONLY, C.SQLITE_PERM:
		return pathError(c.path, unix.EACCES)
	case C.SQLITE_CORRUPT, C.SQLITE_NOTADB, C.SQLITE_ERROR:
		return damaged(c.path, text)
	}
	if errno := unix.Errno(C.sqlite3_system_errno(c.db)); errno != 0 {
		return pathError(c.path, fmt.Errorf("%s: %w", text, errno))
	}
	return fmt.Errorf("%s: %s", c.path, text)
}

func stalled(path string) error {
	return fmt.Errorf("%s is %w: another process holds SQLite's own lock on it, and may be stopped; continue or end that process", path, record.ErrInUse)
}

func damaged(path, how string) error {
	return fmt.Errorf("%s is %w (%s); restore it from a backup", path, record.ErrDamaged, how)
}

// pathError explains a system call's failure.
func pathError(path string, err error) error {
	switch {
	case err == nil:
		return nil
	case errors.Is(err, unix.ENOSPC), errors.Is(err, unix.EDQUOT), errors.Is(err, unix.EFBIG):
		return fmt.Errorf("%s: %w; free some disk, or raise the quota or ulimit -f", path, record.ErrNoSpace)
	case errors.Is(err, fs.ErrPermission), errors.Is(err, unix.EROFS):
		return fmt.Errorf("%s: %w; check the permissions of the file, its -wal and -shm files and its folder", path, record.ErrPermission)
	}
	if about, ok := errors.AsType[*fs.PathError](err); ok {
		err = about.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}
