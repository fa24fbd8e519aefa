package lock

// Task is a session together with what its owners share. It is for one
// goroutine at a time.
type Task struct {
	Session
	// Now is the time in Unix seconds, which dates each grant. The caller keeps
	// it fresh from the cheapest clock that it has.
	Now uint32

	lastOwner OwnerID
	// Arguments of an interface's method escape, so they live here.
	request Request
	refs    []Ref
}

// NewTask wraps a session that holds nothing yet.
func NewTask(session Session) *Task { return &Task{Session: session} }
