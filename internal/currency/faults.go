package currency

import (
	"errors"
	"fmt"
)

// What can be wrong with a call. Each system has its own status for them.
var (
	ErrNoSchema       = errors.New("no usable schema")
	ErrUnknownName    = errors.New("unknown name")
	ErrUnknownArea    = errors.New("unknown area")
	ErrNotReadied     = errors.New("not readied")
	ErrOffline        = errors.New("offline")
	ErrNotForUpdate   = errors.New("readied for retrieval")
	ErrAlreadyReadied = errors.New("already readied")
	ErrAllReadied     = errors.New("every area is already readied")
	ErrNoCurrency     = errors.New("no current record")
)

// Fault is an error together with the names that it is about, any of which may be empty.
type Fault struct {
	Cause             error
	Set, Record, Area string
}

func (f *Fault) Error() string { return f.Cause.Error() }
func (f *Fault) Unwrap() error { return f.Cause }

func faultOf(kind Kind, name string, cause error) *Fault {
	switch kind {
	case OfRecord:
		return &Fault{Cause: cause, Record: name}
	case OfSet:
		return &Fault{Cause: cause, Set: name}
	case OfArea:
		return &Fault{Cause: cause, Area: name}
	default:
		return &Fault{Cause: cause}
	}
}

func (r *Record) fault(cause error) error {
	return &Fault{Cause: cause, Record: r.Name, Area: r.Area.Name}
}

// Unknown is the error for a name that the schema lacks. OfRunUnit stands for
// a name that could have been of any kind.
func (s *Schema) Unknown(kind Kind, name []byte) error {
	cause, what := ErrUnknownName, kind.String()
	switch kind {
	case OfArea:
		cause = ErrUnknownArea
	case OfRunUnit:
		what = "record, set or area"
	}
	return faultOf(kind, string(name), fmt.Errorf("%w: subschema %s has no %s %q", cause, s.Subschema, what, name))
}

func (a *Area) offlineError() error {
	return faultOf(OfArea, a.Name, fmt.Errorf("%v is %w in the schema file", a, ErrOffline))
}

// notReadied is ErrNotReadied, and ErrOffline as well if that is why.
func (a *Area) notReadied() error {
	if a.offline {
		return fmt.Errorf("%w, so it is %w", a.offlineError(), ErrNotReadied)
	}
	return faultOf(OfArea, a.Name, fmt.Errorf("%v is %w; READY it first", a, ErrNotReadied))
}
