// Package settings reads the LEGACYLOCK_ variables.
package settings

import (
	"errors"
	"fmt"
	"os"
	"os/user"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/legacylock/legacylock/internal/lock"
)

// Settings is the variables' values, checked. An empty variable is an unset one.
type Settings struct {
	// Getenv reads the environment as it is now, for what is not a setting, such as DD_name.
	Getenv func(name string) string

	Dir             string // absolute
	Postgres        string
	Terminal        lock.Terminal
	WaitLimit       time.Duration
	LongtermTimeout time.Duration
	Schemas         string
	Recoverable     []string // prefixes of queue names; the empty prefix for all
	SyncFull        bool
	Trace           string
}

// Read returns the settings, or an error that names each bad variable.
func Read(getenv func(string) string) (*Settings, error) {
	s := &Settings{Getenv: getenv}
	var errs []error
	read := func(name string, set func(value string) error) {
		// COBOL pads a value with blanks.
		value := strings.TrimRight(getenv(name), " ")
		if err := set(value); err != nil {
			errs = append(errs, fmt.Errorf("%s=%q: %w", name, value, err))
		}
	}
	text := func(to *string) func(string) error {
		return func(value string) error { *to = value; return nil }
	}
	read("LEGACYLOCK_DIR", s.setDir)
	read("LEGACYLOCK_POSTGRES", text(&s.Postgres))
	read("LEGACYLOCK_TERMINAL", s.setTerminal)
	read("LEGACYLOCK_WAIT_LIMIT", func(value string) (err error) { s.WaitLimit, err = Seconds(value); return err })
	read("LEGACYLOCK_LONGTERM_TIMEOUT", func(value string) (err error) { s.LongtermTimeout, err = Seconds(value); return err })
	read("LEGACYLOCK_SCHEMAS", text(&s.Schemas))
	read("LEGACYLOCK_TS_RECOVERABLE", s.setRecoverable)
	read("LEGACYLOCK_SYNC", s.setSync)
	read("LEGACYLOCK_TRACE", text(&s.Trace))
	return s, errors.Join(errs...)
}

func (s *Settings) setDir(value string) (err error) {
	if value == "" {
		// The account's home is the same under cron as in a login; HOME may not be.
		home := s.Getenv("HOME")
		if account, err := user.LookupId(strconv.Itoa(os.Geteuid())); err == nil {
			home = account.HomeDir
		}
		if home == "" {
			return errors.New("this account has no home, so the variable must name a folder")
		}
		value = filepath.Join(home, ".local", "state", "legacylock")
	}
	s.Dir, err = filepath.Abs(value)
	return err
}

func (s *Settings) setTerminal(value string) error {
	if len(value) > lock.MaxTerminal {
		return fmt.Errorf("a terminal's name has at most %d bytes", lock.MaxTerminal)
	}
	s.Terminal = lock.TerminalNamed(value)
	return nil
}

func (s *Settings) setRecoverable(value string) error {
	const maxQueueName = 16
	for prefix := range strings.SplitSeq(value, ",") {
		if prefix = strings.TrimSpace(prefix); prefix == "" {
			continue
		}
		// A prefix is often written as a pattern.
		if prefix = strings.TrimSuffix(prefix, "*"); len(prefix) > maxQueueName {
			return fmt.Errorf("a queue's name has at most %d bytes; part the prefixes with commas", maxQueueName)
		}
		s.Recoverable = append(s.Recoverable, prefix)
	}
	return nil
}

func (s *Settings) setSync(value string) error {
	if s.SyncFull = strings.EqualFold(value, "full"); !s.SyncFull && value != "" {
		return errors.New(`the only value is "full"`)
	}
	return nil
}

// Seconds reads a limit such as 30 or 0.5. An empty one is lock.Forever.
func Seconds(value string) (time.Duration, error) {
	if value = strings.TrimSpace(value); value == "" {
		return lock.Forever, nil
	}
	seconds, err := strconv.ParseFloat(value, 64)
	if plain, _ := regexp.MatchString(`^[0-9.]+$`, value); err != nil || !plain {
		return 0, errors.New("expected a number of seconds, such as 30 or 0.5")
	}
	if seconds >= lock.Forever.Seconds()/2 {
		return lock.Forever, nil
	}
	return time.Duration(seconds * float64(time.Second)), nil
}
