package lock

import (
	"math"
	"time"
)

// Forever is a limit that never passes.
const Forever = time.Duration(math.MaxInt64)

// Space is a back end: the tasks of one space lock against each other. Its
// methods are safe for concurrent use.
type Space interface {
	// Begin starts a task.
	Begin(Profile) (Session, error)
	// ID tells this space from any other that is in use.
	ID() uint64
	Operator
	// Close lets go of the space. Every session must have ended.
	Close() error
}

// Operator is the view from outside any task.
type Operator interface {
	// Scan visits every live lock, monitor and wait, in no order, and delays no
	// task. What changes during the scan may be missed. The entry and its name
	// are reused after visit returns.
	Scan(visit func(*Entry)) error
	// Stats returns the space's counters.
	Stats() (Stats, error)
	// Check verifies the back end's invariants.
	Check() error
	// Cancel ends a task's wait with ErrWaitLimit.
	Cancel(TaskID) error
	// Drop frees what a terminal keeps under id, or all it keeps if id is
	// empty. It returns ErrNoKeep if there is nothing.
	Drop(terminal Terminal, id string) error
}

// Stats counts from the time that the space was started.
type Stats struct {
	Grants, Waits, Deadlocks, DeadCleared uint64
	WaitTime                              time.Duration
	Tasks, TaskLimit                      int
	BytesUsed, ByteLimit                  int64 // the limits are 0 where there is none
}

// Profile is what a back end knows of a task.
type Profile struct {
	Program  string
	Terminal Terminal
	// WaitLimit ends each wait with ErrWaitLimit.
	WaitLimit time.Duration
	// KeepTimeout is how long a terminal with no task keeps its locks. Each
	// Keeper call stores it with the terminal.
	KeepTimeout time.Duration
}

// Ref is a back end's name for one held lock. It is never 0.
type Ref uint64

// Activity is a set of flags that monitors collect.
type Activity uint8

// Request asks for a lock.
type Request struct {
	Owner    OwnerID
	Resource Resource
	Hash     uint32 // Resource.Hash()
	Mode     Mode
	Wait     bool
	// Replaces is the owner's weaker lock on the resource, if it has one. A
	// grant ends it; a refusal leaves it.
	Replaces Ref
	// Activity is added to the resource's monitors once the lock is granted.
	Activity Activity
	// Now is the time in Unix seconds, so that a back end need not read a clock.
	Now uint32
}

// Session is one task's link to a back end, for one goroutine at a time.
//
// Each method is one exchange, and none asks what the task holds: an Owner
// remembers that. So a back end that is a network away makes one round trip for
// a lock and none for a nested one. No method keeps a pointer that it is given.
type Session interface {
	ID() TaskID
	// Lost returns an error that wraps ErrLost once the session is known to be
	// over. It makes no exchange. Whoever drives a task asks before each call,
	// since an Owner answers from memory.
	Lost() error
	// Acquire returns a *Refusal if others stand in the way.
	Acquire(*Request) (Ref, error)
	// Lower converts a lock down. It never waits.
	Lower(Ref, Mode) error
	// Mark adds activity to the monitors of a held resource.
	Mark(Ref, Activity) error
	// Release and ReleaseMany free locks. They never wait.
	Release(Ref) error
	ReleaseMany([]Ref) error
	// Waited is the total time that the task has spent waiting.
	Waited() time.Duration
	SetTerminal(Terminal) error
	Keeper
	// End frees the task's locks, but not its terminal's.
	End() error
}

// MaxKeepID is the length of the longest keep id.
const MaxKeepID = 16

// KeepRequest asks for a lock or a monitor that the task's terminal will own.
type KeepRequest struct {
	ID string // 1 to MaxKeepID bytes
	// Owner is the owner whose locks do not block the request; 0 for none.
	Owner    OwnerID
	Resource Resource
	Mode     Mode // None sets a monitor
	Wait     bool
	Tag      uint32 // stored for the caller
}

// Kept is what a terminal keeps under one id.
type Kept struct {
	Mode     Mode
	Monitor  bool
	Activity Activity
	Tag      uint32
}

// Keeper works on what the task's terminal keeps. Without a terminal every
// method returns ErrNoTerminal, and for an unknown id ErrNoKeep.
type Keeper interface {
	// Keep gets the lock and only then lets go of what the id named before.
	Keep(*KeepRequest) error
	// Upgrade strengthens the id's lock to cover Mode, and then reads it. It
	// uses the request's ID, Owner, Mode and Wait.
	Upgrade(*KeepRequest) (Kept, error)
	Kept(id string) (Kept, error)
	// Drop frees one id, or all if id is empty.
	Drop(id string) error
}
