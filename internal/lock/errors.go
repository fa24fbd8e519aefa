package lock

import "errors"

// Why a request is not granted. Each arrives inside a *Refusal.
var (
	ErrBusy      = errors.New("busy")
	ErrDeadlock  = errors.New("deadlock")
	ErrWaitLimit = errors.New("the wait limit passed")
)

// Failures that cost no held lock.
var (
	ErrNoStorage  = errors.New("no room for another lock")
	ErrNoTerminal = errors.New("the task has no terminal")
	ErrNoKeep     = errors.New("the terminal keeps nothing under that id")
	ErrNotWaiting = errors.New("no such task is waiting")
)

// ErrLost means that the task's session is over and its locks are gone. The
// task can only be ended.
var ErrLost = errors.New("the task has lost its session, and its locks are gone")

// ErrDamaged means that the back end's storage makes no sense.
var ErrDamaged = errors.New("damaged")

// CancelledNote is the Note of a wait that Operator.Cancel ended.
const CancelledNote = "an operator cancelled the wait"

// Wait is one edge of the graph of waits.
type Wait struct {
	Waiter   Party
	Resource Resource
	Blocker  Party // zero if the back end could not tell
	// Queued is set when Blocker does not hold the resource but is ahead in its queue.
	Queued bool
}

// Refusal is a request that others stood in the way of.
type Refusal struct {
	Cause error // ErrBusy, ErrDeadlock or ErrWaitLimit
	// Waits starts with the request's own wait. For a deadlock it goes on round the cycle.
	Waits []Wait
	// Note adds to Cause where that alone would mislead.
	Note string
}

func (r *Refusal) Error() string {
	if r.Note != "" {
		return r.Cause.Error() + " (" + r.Note + ")"
	}
	return r.Cause.Error()
}

func (r *Refusal) Unwrap() error { return r.Cause }

// Stuck reports whether err ended a wait: a deadlock, or the wait limit, which
// most systems treat as one.
func Stuck(err error) bool {
	return errors.Is(err, ErrDeadlock) || errors.Is(err, ErrWaitLimit)
}
