// Package codes holds every status of every system, once. The constants in
// include/ and the tables in docs/ are generated from it.
package codes

//go:generate go run ./generate ..

import (
	"errors"
	"fmt"
)

// Origin says how far a status can be trusted to be the vendor's.
type Origin string

// The origins.
const (
	Vendor      Origin = ""
	Unconfirmed Origin = "unconfirmed" // believed to be the vendor's, but not seen in a manual
	Ours        Origin = "ours"        // no manual at hand says, so legacylock chose
)

// Status describes one status to people.
type Status struct {
	Code    string // as the system's users write it
	Name    string // in upper case, with hyphens
	Value   int    // what the plain C functions return
	Origin  Origin
	Meaning string
	Advice  string
}

// Set is the statuses of one field.
type Set struct {
	Name     string // marks where generated text goes
	System   string
	CPrefix  string
	Prefix88 string // empty if no copybook has the field
	// Literal spells a status as a COBOL program compares it.
	Literal  func(Status) string
	Statuses []Status
}

// Sets lists every status.
func Sets() []Set {
	return []Set{ksamSet(), cicsSet(), idmsMinorSet(), idmsKeepSet(), dbmsSet(), dliSet(), abendSet()}
}

func numberLiteral(s Status) string { return fmt.Sprint(s.Value) }
func textLiteral(s Status) string   { return fmt.Sprintf("%q", s.Code) }

// ErrParameter is the cause when a parameter is missing, too short or
// otherwise cannot be read. Each system has its own status for it.
var ErrParameter = errors.New("bad parameter")

// Error is a status other than success, and its cause in words.
type Error[S comparable] struct {
	Status S
	Cause  error
}

func (e *Error[S]) Error() string { return e.Cause.Error() }
func (e *Error[S]) Unwrap() error { return e.Cause }

// Fail returns an error with a status.
func Fail[S comparable](status S, cause error) error { return &Error[S]{status, cause} }

// Of returns the status of type S that err carries, if it has one.
func Of[S comparable](err error) (status S, found bool) {
	if e, ok := errors.AsType[*Error[S]](err); ok {
		return e.Status, true
	}
	return status, false
}

// Rule gives the status that a system has for a cause.
type Rule[S comparable] struct {
	Cause  error
	Status S
}

// Match returns the status of the first rule whose cause err has.
func Match[S comparable](err error, rules []Rule[S], otherwise S) S {
	for _, rule := range rules {
		if errors.Is(err, rule.Cause) {
			return rule.Status
		}
	}
	return otherwise
}
