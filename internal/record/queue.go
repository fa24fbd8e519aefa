package record

import (
	"errors"
	"fmt"
)

// The limits of a queue.
const (
	MaxQueueName  = 16
	MaxQueueItem  = 32763
	MaxQueueItems = 32767
)

// Unit names one unit of work among all that a store has ever seen. It is
// positive, or NoUnit.
type Unit int64

// NoUnit is the unit of a caller that has not locked the queue.
const NoUnit Unit = 0

// Why a queue operation does nothing.
var (
	ErrNoQueue      = errors.New("there is no such queue")
	ErrNoItem       = errors.New("there is no such item")
	ErrQueueFull    = errors.New("it has its limit of 32,767 items")
	ErrQueueDeleted = errors.New("this unit of work has deleted it; take a syncpoint before writing to it again")
	// ErrNeedsUnit means that the queue is recoverable: lock it, and ask again with a unit.
	ErrNeedsUnit = errors.New("it is recoverable, and is not locked")
)

// UnsettledError means that the queue holds changes of another unit of work,
// which may have died. A store cannot tell: the locks can.
type UnsettledError struct{ Unit Unit }

func (e *UnsettledError) Error() string {
	return fmt.Sprintf("unit of work %016x has changed it and has not ended", e.Unit)
}

// Queues is one task's link to the space's temporary storage, for one goroutine
// at a time. Each method is one transaction, and after an error has changed
// nothing. None waits for a unit of work, or keeps a slice that it is given.
//
// A change to a recoverable queue is stored at once, for readers to see, along
// with what undoes it. The rules are the methods of QueueState: a store loads the
// state, applies the method, and saves the state and the item.
type Queues interface {
	// Change applies a change, and returns the queue's state after it.
	Change(*QueueChange) (QueueState, error)
	// Read copies as much of an item as fits into the request's buffer. It returns
	// the item's size and the queue's state after the read.
	Read(*QueueRead) (size int, after QueueState, err error)
	// Settle commits or backs out every queue that the unit has changed, all or
	// none. It does nothing if the unit has been settled.
	Settle(unit Unit, commit bool) error
	// NextUnit returns the first unsettled unit above after, or else the lowest, or NoUnit.
	NextUnit(after Unit) (Unit, error)
	// Sync makes every change so far survive a power cut.
	Sync() error
	Close() error
}

// QueueVerb is a kind of change.
type QueueVerb uint8

// The kinds of change.
const (
	AppendItem QueueVerb = iota
	RewriteItem
	DeleteQueue
)

// QueueChange asks for a change.
type QueueChange struct {
	Verb  QueueVerb
	Queue []byte // 1 to MaxQueueName bytes
	Item  int    // for RewriteItem
	Data  []byte // 1 to MaxQueueItem bytes, except for DeleteQueue
	// Recoverable is stored with the queue if this change makes it.
	Recoverable bool
	// Unit is the caller's unit of work if it has locked the queue.
	Unit Unit
}

// QueueRead asks for an item.
type QueueRead struct {
	Queue []byte
	Item  int
	Next  bool // the item after the last that was read, instead of Item
	Into  []byte
	// Unit is the caller's unit of work. Another's changes are an UnsettledError
	// unless AnyUnit is set.
	Unit    Unit
	AnyUnit bool
}

// QueueState is all that is stored of a queue but its items. The zero value is
// a queue that does not exist.
type QueueState struct {
	Items       int
	Cursor      int // the last item that any task read
	Recoverable bool
	// Unit has changed the queue since its last syncpoint, when it had Settled
	// items. It has Deleted it if that is set, but the items stay until the commit.
	Unit    Unit
	Settled int
	Deleted bool
}

// Exists is false once nothing of the queue needs to be stored.
func (q *QueueState) Exists() bool { return q.Items > 0 }

// Change moves the state past a change. The store then stores an appended item
// as number q.Items, or replaces a rewritten one, or removes a queue that no longer Exists.
func (q *QueueState) Change(c *QueueChange) error {
	if !q.Exists() {
		if c.Verb != AppendItem {
			return ErrNoQueue
		}
		q.Recoverable = c.Recoverable
	}
	switch {
	case !q.Recoverable:
	case c.Unit == NoUnit:
		return ErrNeedsUnit
	case q.Unit == NoUnit:
		q.Unit, q.Settled = c.Unit, q.Items
	case q.Unit != c.Unit:
		return &UnsettledError{q.Unit}
	}
	switch {
	case q.Deleted && c.Verb == DeleteQueue:
		return ErrNoQueue
	case q.Deleted:
		return ErrQueueDeleted
	case c.Verb == RewriteItem:
		return q.checkItem(c.Item)
	case c.Verb == DeleteQueue && q.Recoverable:
		q.Deleted = true
	case c.Verb == DeleteQueue:
		*q = QueueState{}
	case q.Items == MaxQueueItems:
		return ErrQueueFull
	default:
		q.Items++
	}
	return nil
}

// NeedsOriginal reports whether a back-out must restore an item that is being
// rewritten. If so the store keeps its data, unless it already has since the last syncpoint.
func (q *QueueState) NeedsOriginal(item int) bool { return q.Unit != NoUnit && item <= q.Settled }

// Read moves the cursor to the item that the store must then return.
func (q *QueueState) Read(r *QueueRead) error {
	switch {
	case q.Unit != NoUnit && q.Unit != r.Unit && !r.AnyUnit:
		return &UnsettledError{q.Unit}
	case !q.Exists() || q.Deleted:
		return ErrNoQueue
	}
	item := r.Item
	if r.Next {
		item = q.Cursor + 1
	}
	if err := q.checkItem(item); err != nil {
		return err
	}
	q.Cursor = item
	return nil
}

// Settle moves the state past the end of its unit of work. The store then
// removes the items above q.Items, and after a back-out restores the originals.
func (q *QueueState) Settle(commit bool) {
	items := q.Items
	if !commit {
		items = q.Settled
	} else if q.Deleted {
		items = 0
	}
	// A cursor among items that vanish would skip those that take their numbers.
	*q = QueueState{Items: items, Cursor: min(q.Cursor, items), Recoverable: items > 0}
}

func (q *QueueState) checkItem(item int) error {
	if item < 1 || item > q.Items {
		return fmt.Errorf("%w as %d; the last is %d", ErrNoItem, item, q.Items)
	}
	return nil
}
