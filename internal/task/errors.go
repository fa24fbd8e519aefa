package task

import "github.com/legacylock/legacylock/internal/lock"

// Abend is an error after which the task must be ended abnormally. A system
// returns it, and whoever drives the task acts on it.
type Abend struct {
	Code  string
	Cause error
}

func (a *Abend) Error() string { return "abend " + a.Code + ": " + a.Cause.Error() }
func (a *Abend) Unwrap() error { return a.Cause }

// AbendIfStuck makes an abend of a deadlock or the wait limit, and returns any other error as it is.
func AbendIfStuck(code string, err error) error {
	if lock.Stuck(err) {
		return &Abend{Code: code, Cause: err}
	}
	return err
}

// SetupError means that the task could not begin: a setting is bad, or the
// space cannot be opened.
type SetupError struct{ Cause error }

func (s *SetupError) Error() string { return s.Cause.Error() }
func (s *SetupError) Unwrap() error { return s.Cause }
