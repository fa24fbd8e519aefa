package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/legacylock/legacylock/internal/backend"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/settings"
)

// operate runs job on the space that the environment names. It never makes one:
// an empty listing of the wrong space would say that nothing is wrong.
func operate(job func(lock.Operator) error) error {
	s, err := settings.Read(os.Getenv)
	if err != nil {
		return err
	}
	b, err := backend.Open(s)
	switch {
	case err == nil:
		return errors.Join(job(b.Locks), b.Close())
	case s.Postgres != "" && errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%w; set LEGACYLOCK_POSTGRES and LEGACYLOCK_POSTGRES_SCHEMA as they are set for the programs", err)
	case s.Postgres != "":
		return err
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("there is no lock space in %s; set LEGACYLOCK_DIR as it is set for the programs", s.Dir)
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("this account may not use the lock space in %s; run as its owner, or join its group", s.Dir)
	default:
		return err
	}
}
