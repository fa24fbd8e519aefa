// Package backend is the one place that picks where locks and records live.
package backend

import (
	"errors"
	"fmt"
	"io/fs"
	"sync"

	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/lock/postgres"
	"github.com/legacylock/legacylock/internal/lock/shm"
	stores "github.com/legacylock/legacylock/internal/record/postgres"
	"github.com/legacylock/legacylock/internal/settings"
)

// Backend is a process's use of a space. Its methods are safe for concurrent use.
type Backend struct {
	Settings *settings.Settings
	Locks    lock.Space
	server   *link.Server // nil in a space of one host

	mu sync.Mutex
	// local is this host's table. Beside a server it holds only the work area, and
	// is opened when that is first asked for.
	local *shm.Space
}

// Create opens the space that the settings name, and makes it if there is none.
func Create(s *settings.Settings) (*Backend, error) {
	return open(s, shm.Create, append(postgres.Scripts(), stores.Scripts()...))
}

// Open opens the space that the settings name. If there is none the error is
// fs.ErrNotExist.
func Open(s *settings.Settings) (*Backend, error) { return open(s, shm.Open, nil) }

func open(s *settings.Settings, openTable func(dir string) (*shm.Space, error), scripts []string) (*Backend, error) {
	if s.Postgres != "" {
		server, err := link.Open(s, scripts...)
		if err != nil {
			return nil, err
		}
		return &Backend{Settings: s, Locks: postgres.New(server), server: server}, nil
	}
	local, err := openLocal(s, openTable)
	if err != nil {
		return nil, err
	}
	return &Backend{Settings: s, Locks: local, local: local}, nil
}

func openLocal(s *settings.Settings, openTable func(dir string) (*shm.Space, error)) (*shm.Space, error) {
	local, err := openTable(s.Dir)
	if _, aboutPath := errors.AsType[*fs.PathError](err); aboutPath {
		return nil, fmt.Errorf("cannot use the lock space (LEGACYLOCK_DIR): %w", err)
	}
	return local, err
}

// MapWorkArea maps memory that the space's processes on this host share, and
// returns it with a number that tells it from any other host's.
func (b *Backend) MapWorkArea() (area []byte, host uint64, err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.local == nil {
		if b.local, err = openLocal(b.Settings, shm.Create); err != nil {
			return nil, 0, err
		}
	}
	area, err = b.local.MapWorkArea()
	return area, b.local.ID(), err
}

// Close lets go of the space. Every task must have ended.
func (b *Backend) Close() error {
	err := b.Locks.Close()
	if b.server != nil && b.local != nil {
		err = errors.Join(err, b.local.Close())
	}
	return err
}
