package link

import (
	"errors"
	"io"
	"os"
	"strings"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/legacylock/legacylock/internal/lock"
)

// Broken is why a connection is over. For a task, that is the loss of its locks.
type Broken struct{ Cause error }

func (b *Broken) Error() string {
	return lock.ErrLost.Error() + " (PostgreSQL: " + b.Cause.Error() + ")"
}
func (b *Broken) Unwrap() error { return lock.ErrLost }

// Refused is a statement that the server refused, and undid.
type Refused struct {
	Code, Message string
}

func (r *Refused) Error() string { return "PostgreSQL: " + r.Message }

// Is makes a server that is out of disk, memory or connections a case of lock.ErrNoStorage.
func (r *Refused) Is(target error) bool {
	return target == lock.ErrNoStorage && strings.HasPrefix(r.Code, "53")
}

// Code returns the SQLSTATE of a refused statement, or "".
func Code(err error) string {
	if refused, ok := errors.AsType[*Refused](err); ok {
		return refused.Code
	}
	return ""
}

// isForeign reports whether a code shows that a statement has reached another
// session than ours, or another schema.
func isForeign(code string) bool {
	const notOurs, unknownStatement, knownStatement, noFunction, noTable = "LL001", "26000", "42P05", "42883", "42P01"
	return code == notOurs || code == unknownStatement || code == knownStatement || code == noFunction || code == noTable
}

var errSessionChanged = errors.New("a proxy is pooling transactions, or the schema was dropped")

// plainly puts the network's errors into an operator's words.
func plainly(err error) error {
	switch {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the server closed the connection")
	case errors.Is(err, os.ErrDeadlineExceeded) || pgconn.Timeout(err):
		return errors.New("the server does not answer")
	}
	for inner := err; inner != nil; inner = errors.Unwrap(inner) {
		err = inner
	}
	return err
}
