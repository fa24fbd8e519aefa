package cicsenq

import (
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/record"
	"github.com/legacylock/legacylock/internal/resource"
)

// unitOfWork is the task's changes to recoverable queues since its last syncpoint.
//
// The store marks each changed queue with the unit's id, which is drawn at random.
// The task holds a lock named after that id from before the first change until
// after the unit has settled. So a marked queue whose unit's lock is free was left
// by the dead, whether by a kill, a lost session or a reboot, and anyone may back
// it out. That is one transaction, so it does not matter who dies doing it.
//
// The queue's own enqueue could not tell a reader this: it may already have passed
// to a writer that has yet to back the queue out. And a reader that held it, however
// briefly, could keep a writer waiting past its limit.
type unitOfWork struct {
	id      record.Unit
	hold    *lock.Hold[struct{}]
	changed map[string]bool
}

func unitLock(id record.Unit) *lock.Resource {
	return &lock.Resource{Kind: resource.QueueUnit, Name: binary.BigEndian.AppendUint64(nil, uint64(id))}
}

func (q *Queues) beginUnit() error {
	id := 1 + rand.N[record.Unit](math.MaxInt64)
	hold, err := q.owner.Acquire(unitLock(id), lock.Want{Mode: lock.Exclusive, Wait: true})
	if err != nil {
		return abendIfStuck(err)
	}
	q.unit = unitOfWork{id: id, hold: hold, changed: map[string]bool{}}
	if !q.patrolled {
		q.patrolled = true
		q.patrol()
	}
	return nil
}

// patrol looks at one other unit. A task leaves at most one behind, so queues that
// nobody names again are cleared as fast as the dead leave them. A failure here
// is not the caller's.
func (q *Queues) patrol() {
	if other, err := q.store.NextUnit(q.unit.id); err == nil && other != record.NoUnit {
		_ = q.backOutIfDead(other)
	}
}

func (q *Queues) backOutIfDead(other record.Unit) error {
	hold, err := q.owner.Acquire(unitLock(other), lock.Want{Mode: lock.Shared})
	if errors.Is(err, lock.ErrBusy) {
		return nil
	}
	if err == nil {
		err = q.owner.Release(hold)
	}
	if err != nil {
		return err
	}
	return q.store.Settle(other, false)
}

// changeEnqueued changes a queue on which the task has the implicit enqueue.
func (q *Queues) changeEnqueued(change *record.QueueChange) (after record.QueueState, err error) {
	if q.unit.id == record.NoUnit {
		if err := q.beginUnit(); err != nil {
			return after, err
		}
	}
	change.Unit = q.unit.id
	after, err = q.store.Change(change)
	// No unit gives up an enqueue on a queue that it has changed and may yet commit.
	if dead, unsettled := errors.AsType[*record.UnsettledError](err); unsettled {
		if err = q.store.Settle(dead.Unit, false); err == nil {
			after, err = q.store.Change(change)
		}
	}
	if err == nil && after.Unit != record.NoUnit {
		q.unit.changed[string(change.Queue)] = true
	}
	return after, err
}

func (q *Queues) settle(commit bool) error {
	if q.unit.id != record.NoUnit {
		// A back-out cannot fail. Once the unit's lock is free, whatever the store
		// could not undo now is undone before anyone sees it.
		if err := q.store.Settle(q.unit.id, commit); err != nil && commit {
			return withResponse(fmt.Errorf("cannot commit %s: %w", q.unsettled(), err))
		}
		hold := q.unit.hold
		q.unit = unitOfWork{}
		if err := q.owner.Release(hold); err != nil {
			return err
		}
	}
	if q.unsynced {
		if err := q.store.Sync(); err != nil {
			return withResponse(fmt.Errorf("the queues are settled, but may not survive a power cut: %w", err))
		}
		q.unsynced = false
	}
	return nil
}

func (q *Queues) unsettled() string {
	const most = 10
	names := slices.Sorted(maps.Keys(q.unit.changed))
	var text []string
	for _, name := range names[:min(len(names), most)] {
		text = append(text, describeQueue([]byte(name)))
	}
	if len(names) > most {
		text = append(text, fmt.Sprintf("and %d more", len(names)-most))
	}
	return strings.Join(text, ", ")
}
