// Package cicsenq is CICS's locking: ENQ and DEQ, and temporary storage queues
// with their implicit enqueues.
package cicsenq

import (
	"fmt"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
	"github.com/legacylock/legacylock/internal/task"
)

// MaxName is the length of the longest resource name.
const MaxName = 255

// WorkAreaSize is the size of the common work area.
const WorkAreaSize = 3584

// counts is how many ENQs of each lifetime a task has on one resource.
type counts struct{ unit, task uint32 }

// Enqueues is one task's ENQs.
type Enqueues struct {
	owner   *lock.Owner[counts]
	address resource.AddressName
}

// NewEnqueues joins t, so that a syncpoint ends the ENQs of the unit of work.
func NewEnqueues(t *task.Task) *Enqueues {
	e := &Enqueues{owner: lock.NewOwner[counts](t.Locks)}
	t.Join(task.Part{Release: e.endUnit})
	return e
}

// CheckLength refuses a length that no resource name may have.
func CheckLength(length int64) error {
	if length < 1 || length > MaxName {
		return LengthError(fmt.Errorf("length is %d; a resource name has 1 to %d bytes", length, MaxName))
	}
	return nil
}

// Named returns the resource whose name is these bytes.
func Named(name []byte) lock.Resource { return lock.Resource{Kind: resource.ENQ, Name: name} }

// AtAddress returns the resource that is an address within a process. It is
// valid until the next call on e.
func (e *Enqueues) AtAddress(process, address uint64) lock.Resource {
	return lock.Resource{Kind: resource.ENQPrivate, Name: e.address.Set(process, address)}
}

// InWorkArea returns the resource that is an address in a host's common work
// area. It is valid until the next call on e.
func (e *Enqueues) InWorkArea(host, offset uint64) lock.Resource {
	return lock.Resource{Kind: resource.ENQWorkArea, Name: e.address.Set(host, offset)}
}

func isLifetime(n int64) bool { return n == codes.LifetimeUnit || n == codes.LifetimeTask }

func lifetimeError(n int64) error {
	return codes.Fail(Response{codes.Invreq, 2},
		fmt.Errorf("lifetime is %d; it must be %d (UOW) or %d (TASK)", n, codes.LifetimeUnit, codes.LifetimeTask))
}

// of returns the count of a lifetime, and the other count.
func (c *counts) of(lifetime int64) (named, other *uint32) {
	if lifetime == codes.LifetimeTask {
		return &c.task, &c.unit
	}
	return &c.unit, &c.task
}

// Enq is EXEC CICS ENQ.
func (e *Enqueues) Enq(r *lock.Resource, lifetime int64, suspend bool) error {
	if !isLifetime(lifetime) {
		return lifetimeError(lifetime)
	}
	hold, err := e.owner.Acquire(r, lock.Want{Mode: lock.Exclusive, Wait: suspend})
	if err != nil {
		return abendIfStuck(err)
	}
	// A count that would wrap stays at its top, where only the end of its lifetime matters.
	if count, _ := hold.Note.of(lifetime); *count+1 != 0 {
		*count++
	}
	return nil
}

// Deq is EXEC CICS DEQ.
func (e *Enqueues) Deq(r *lock.Resource, lifetime int64) error {
	if !isLifetime(lifetime) {
		return lifetimeError(lifetime)
	}
	hold := e.owner.Find(r)
	if hold == nil {
		return nil
	}
	count, other := hold.Note.of(lifetime)
	if *count == 0 {
		count = other
	}
	if *count--; hold.Note != (counts{}) {
		return nil
	}
	return e.owner.Release(hold)
}

func (e *Enqueues) endUnit() error {
	return e.owner.Retain(func(hold *lock.Hold[counts]) lock.Mode {
		if hold.Note.unit = 0; hold.Note.task == 0 {
			return lock.None
		}
		return lock.Exclusive
	})
}
