package record

import (
	"errors"
	"fmt"
)

// Why a file cannot be used.
var (
	ErrNoFile     = errors.New("no such KSAM file")
	ErrExists     = errors.New("the file exists")
	ErrPermission = errors.New("no permission")
	ErrInUse      = errors.New("in use")
	ErrNoSpace    = errors.New("out of space")
	// ErrDamaged is also for a file of another kind, or of a newer format.
	ErrDamaged = errors.New("damaged")
)

// Why a change is refused.
var (
	ErrNoRecord = errors.New("no such record")
	ErrLimit    = errors.New("the file is at its record limit")
)

// DuplicateError means that a record has that value of a unique key.
type DuplicateError struct{ Index int }

func (e *DuplicateError) Error() string {
	return fmt.Sprintf("a record has that value of key %d, which is unique", e.Index+1)
}

// LoadError is the refusal of one row of a load.
type LoadError struct {
	Row   int64 // from 1
	Cause error
}

func (e *LoadError) Error() string { return fmt.Sprintf("record %d: %v", e.Row, e.Cause) }
func (e *LoadError) Unwrap() error { return e.Cause }

// Explain returns an error that is kind, in words of its own.
func Explain(kind error, words string) error { return &explained{kind, words} }

type explained struct {
	kind  error
	words string
}

func (e *explained) Error() string { return e.words }
func (e *explained) Unwrap() error { return e.kind }
