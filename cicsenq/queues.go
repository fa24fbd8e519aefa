package cicsenq

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/record"
	"github.com/legacylock/legacylock/internal/resource"
	"github.com/legacylock/legacylock/internal/task"
)

// MaxQueueName is the length of the longest queue name.
const MaxQueueName = record.MaxQueueName

// MaxItem is the size of the largest item.
const MaxItem = record.MaxQueueItem

// Queues is one task's use of temporary storage.
type Queues struct {
	store       record.Queues
	recoverable []string
	// owner holds the implicit enqueues and the unit of work's own lock.
	owner *lock.Owner[struct{}]
	unit  unitOfWork
	// unsynced is set while a power cut could lose a change of this task's.
	unsynced  bool
	patrolled bool
}

// OpenQueues joins t, so that a syncpoint settles the recoverable queues.
func OpenQueues(t *task.Task) (*Queues, error) {
	store, err := t.Backend.Queues(t.Locks.Session)
	if err != nil {
		return nil, withResponse(err)
	}
	q := &Queues{store: store, recoverable: t.Settings.Recoverable, owner: lock.NewOwner[struct{}](t.Locks)}
	t.Join(task.Part{Settle: q.settle, Release: q.owner.ReleaseAll, Close: store.Close, Unsettled: q.unsettled})
	return q, nil
}

// CheckItemLength refuses a length that no item may have, or that is more than the data has.
func CheckItemLength(length int64, available int) error {
	if length < 1 || length > MaxItem {
		return itemLengthError(fmt.Errorf("length is %d; an item has 1 to %d bytes", length, MaxItem))
	}
	if length > int64(available) {
		return itemLengthError(fmt.Errorf("length is %d, but the data has only %d bytes", length, available))
	}
	return nil
}

// CheckBufferLength refuses a length that no buffer has.
func CheckBufferLength(length int64) error {
	if length < 0 {
		return itemLengthError(fmt.Errorf("length is %d; it must be the size of the buffer", length))
	}
	return nil
}

func itemLengthError(cause error) error { return codes.Fail(Response{Resp: codes.LengErr}, cause) }

func checkQueueName(name []byte) error {
	if len(bytes.TrimLeft(name, "\x00")) == 0 {
		return fmt.Errorf("%w: the queue's name is all binary zeros", codes.ErrParameter)
	}
	return nil
}

// Write is EXEC CICS WRITEQ TS. It returns the new item's number.
func (q *Queues) Write(name, data []byte) (int, error) {
	recoverable := slices.ContainsFunc(q.recoverable, func(prefix string) bool { return bytes.HasPrefix(name, []byte(prefix)) })
	after, err := q.change(&record.QueueChange{Verb: record.AppendItem, Queue: name, Data: data, Recoverable: recoverable})
	return after.Items, err
}

// Rewrite is EXEC CICS WRITEQ TS REWRITE.
func (q *Queues) Rewrite(name, data []byte, item int) error {
	_, err := q.change(&record.QueueChange{Verb: record.RewriteItem, Queue: name, Data: data, Item: item})
	return err
}

// Delete is EXEC CICS DELETEQ TS.
func (q *Queues) Delete(name []byte) error {
	_, err := q.change(&record.QueueChange{Verb: record.DeleteQueue, Queue: name})
	return err
}

// change asks the store first, because only the store knows whether the queue
// is recoverable: its maker's setting binds everyone.
func (q *Queues) change(change *record.QueueChange) (after record.QueueState, err error) {
	if err := checkQueueName(change.Queue); err != nil {
		return after, err
	}
	queue := lock.Resource{Kind: resource.Queue, Name: change.Queue}
	if q.owner.Find(&queue) != nil {
		after, err = q.changeEnqueued(change)
	} else if after, err = q.store.Change(change); errors.Is(err, record.ErrNeedsUnit) {
		hold, refused := q.owner.Acquire(&queue, lock.Want{Mode: lock.Exclusive, Wait: true})
		if refused != nil {
			return after, abendIfStuck(refused)
		}
		after, err = q.changeEnqueued(change)
		// A queue that the task has not changed needs no enqueue, and nor does one that
		// was made anew, not recoverable, during the wait. After a failure of the
		// store there is no telling, so the enqueue stays.
		if isRefusal(err) || err == nil && after.Unit == record.NoUnit {
			err = errors.Join(err, q.owner.Release(hold))
		}
	}
	q.unsynced = q.unsynced || err == nil
	return after, aboutQueue(change.Queue, err)
}

// Item is what a read found.
type Item struct {
	// Size is 0 if nothing was found. An item that was cut has its whole size.
	Size int
	// Of is the number of items in the queue.
	Of int
}

// Read is EXEC CICS READQ TS, of an item or else of the next.
func (q *Queues) Read(name, into []byte, item int, next bool) (Item, error) {
	if err := checkQueueName(name); err != nil {
		return Item{}, err
	}
	read := record.QueueRead{Queue: name, Item: item, Next: next, Into: into, Unit: q.unit.id}
	size, after, err := q.store.Read(&read)
	if other, unsettled := errors.AsType[*record.UnsettledError](err); unsettled {
		if err = q.backOutIfDead(other.Unit); err == nil {
			// Any other unit that has the queue by now was alive during this call.
			read.AnyUnit = true
			size, after, err = q.store.Read(&read)
		}
	}
	if err != nil {
		return Item{}, aboutQueue(name, err)
	}
	if size > len(into) {
		err = itemLengthError(fmt.Errorf("item %d has %d bytes, and was cut to the buffer's %d", after.Cursor, size, len(into)))
	}
	return Item{Size: size, Of: after.Items}, aboutQueue(name, err)
}

// refusals gives the condition for each way in which the store declines a request.
var refusals = []codes.Rule[codes.Resp]{
	{Cause: record.ErrNoQueue, Status: codes.QIDErr},
	{Cause: record.ErrNoItem, Status: codes.ItemErr},
	{Cause: record.ErrQueueFull, Status: codes.ItemErr},
	{Cause: record.ErrQueueDeleted, Status: codes.Invreq},
	{Cause: record.ErrNoSpace, Status: codes.NoSpace},
}

func withResponse(err error) error {
	if resp := codes.Match(err, refusals, codes.Normal); resp != codes.Normal {
		return codes.Fail(Response{Resp: resp}, err)
	}
	return err
}

func isRefusal(err error) bool {
	_, found := codes.Of[Response](withResponse(err))
	return found
}

func aboutQueue(name []byte, err error) error {
	if err == nil {
		return nil
	}
	return withResponse(fmt.Errorf("%s: %w", describeQueue(name), err))
}

func describeQueue(name []byte) string {
	return resource.Describe(&lock.Resource{Kind: resource.Queue, Name: name})
}
