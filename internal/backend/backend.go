// Package backend is the one place that picks where locks and records live.
package backend

import (
	"errors"
	"fmt"
	"io/fs"

	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/lock/shm"
	"github.com/legacylock/legacylock/internal/settings"
)

// Backend is a process's use of a space. Its methods are safe for concurrent use.
type Backend struct {
	Settings *settings.Settings
	Locks    lock.Space
	local    *shm.Space
}

// Create opens the space that the settings name, and makes it if there is none.
func Create(s *settings.Settings) (*Backend, error) { return open(s, shm.Create) }

// Open opens the space that the settings name. If there is none the error is
// fs.ErrNotExist.
func Open(s *settings.Settings) (*Backend, error) { return open(s, shm.Open) }

func open(s *settings.Settings, openLocal func(dir string) (*shm.Space, error)) (*Backend, error) {
	if s.Postgres != "" {
		// Going on with local locks would let two hosts each believe that they hold one.
		return nil, errors.New("LEGACYLOCK_POSTGRES is set, but this release locks within one host only; unset it")
	}
	local, err := openLocal(s.Dir)
	if _, aboutPath := errors.AsType[*fs.PathError](err); aboutPath {
		return nil, fmt.Errorf("cannot use the lock space (LEGACYLOCK_DIR): %w", err)
	} else if err != nil {
		return nil, err
	}
	return &Backend{Settings: s, Locks: local, local: local}, nil
}

// MapWorkArea maps memory that the space's processes on this host share, and
// returns it with a number that tells it from any other host's.
func (b *Backend) MapWorkArea() (area []byte, host uint64, err error) {
	area, err = b.local.MapWorkArea()
	return area, b.local.ID(), err
}

// Close lets go of the space. Every task must have ended.
func (b *Backend) Close() error { return b.Locks.Close() }
