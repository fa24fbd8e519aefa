package shm

import (
	"bytes"
	"time"

	"github.com/legacylock/legacylock/internal/lock"
)

// A task waits for a terminal's lock as for one of its own. Once it holds that,
// it links the terminal's claim beside it and lets its own go, so a kill leaves
// the terminal with the new lock or the old, and never with a wait.

// borrow takes the lock for the task. It returns 0 for a monitor, which needs none.
func (t *session) borrow(keep *lock.KeepRequest, resource *lock.Resource) (lock.Request, ref, error) {
	request := lock.Request{
		Owner: keep.Owner, Resource: *resource, Hash: resource.Hash(), Mode: keep.Mode, Wait: keep.Wait, Now: uint32(time.Now().Unix()),
	}
	if keep.Mode == lock.None {
		return request, 0, nil
	}
	r, err := t.acquire(&request)
	if err == nil {
		put(&t.slot.grants, t.slot.grants+1)
	}
	return request, r, err
}

// whileBorrowed runs job, and gives the borrowed lock back even if job fails.
func (t *session) whileBorrowed(borrowed ref, job func() error) error {
	err := t.guarded(job)
	if borrowed != 0 {
		t.release(borrowed)
	}
	return err
}

// atTerminal runs job with the task's terminal latched, and stores the timeout.
func (t *session) atTerminal(job func(lock.Terminal) error) error {
	terminal := t.profile.Terminal
	if terminal == 0 {
		return lock.ErrNoTerminal
	}
	return t.guarded(func() error {
		t.enter(groupOf(terminal))
		err := job(terminal)
		if _, e := t.findEntry(terminal, ""); e != nil {
			publish64(&e.value, uint64(t.profile.KeepTimeout))
		}
		t.leave(groupOf(terminal))
		return err
	})
}

// withID is atTerminal for an id that must exist.
func (t *session) withID(id string, job func(*entry, *cell)) error {
	return t.atTerminal(func(terminal lock.Terminal) error {
		_, e := t.findEntry(terminal, id)
		if e == nil || !e.isForID() {
			return lock.ErrNoKeep
		}
		job(e, t.at(e.claim()))
		return nil
	})
}

func (t *session) Keep(keep *lock.KeepRequest) (err error) {
	defer t.guard(&err)
	if t.profile.Terminal == 0 {
		return lock.ErrNoTerminal
	}
	request, borrowed, err := t.borrow(keep, &keep.Resource)
	if err != nil {
		return err
	}
	return t.whileBorrowed(borrowed, func() error {
		return t.withRoom(func() error {
			return t.atTerminal(func(terminal lock.Terminal) error { return t.install(terminal, keep, &request) })
		})
	})
}

func (t *session) install(terminal lock.Terminal, keep *lock.KeepRequest, request *lock.Request) error {
	const entries = 2 // the id's and the terminal's
	h := groupHolder(groupOf(terminal))
	if err := t.fill(&t.group.pool, h, cellsFor(&request.Resource)+entries); err != nil {
		return err
	}
	_, owner := t.findEntry(terminal, "")
	if owner == nil {
		owner = t.addEntry(terminal, "", uint64(t.profile.KeepTimeout))
	}
	r, c := t.newClaim(&t.group.pool, h, uint64(terminal), request)
	if keep.Mode == lock.None {
		put(&c.state, c.state|uint32(monitorBit))
	}
	t.latch(c.hash)
	t.link(r, c, phaseHeld)
	t.settleForTerminal(r, c)
	t.unlatch()

	value := uint64(keep.Tag)<<32 | uint64(r)
	if _, e := t.findEntry(terminal, keep.ID); e != nil {
		old := e.claim()
		publish64(&e.value, value)
		t.remove(old)
	} else {
		t.addEntry(terminal, keep.ID, value)
		put(&owner.count, owner.count+1)
	}
	return nil
}

func keptOf(e *entry, c *cell) lock.Kept {
	st := c.loadState()
	return lock.Kept{Mode: st.mode(), Monitor: st&monitorBit != 0, Activity: st.activity(), Tag: e.tag()}
}

func (t *session) Kept(id string) (kept lock.Kept, err error) {
	err = t.withID(id, func(e *entry, c *cell) { kept = keptOf(e, c) })
	return kept, err
}

func (t *session) Upgrade(keep *lock.KeepRequest) (kept lock.Kept, err error) {
	defer t.guard(&err)
	// Another task of the terminal may move the id during the wait.
	for done := false; !done && err == nil; {
		var resource lock.Resource
		if err := t.withID(keep.ID, func(_ *entry, c *cell) { resource = t.resourceOf(c, nil) }); err != nil {
			return kept, err
		}
		var borrowed ref
		if _, borrowed, err = t.borrow(keep, &resource); err != nil {
			return kept, err
		}
		err = t.whileBorrowed(borrowed, func() error {
			return t.withID(keep.ID, func(e *entry, c *cell) {
				current := t.resourceOf(c, nil)
				if done = current.Kind == resource.Kind && bytes.Equal(current.Name, resource.Name); done {
					t.strengthen(e.claim(), c, keep.Mode)
					kept = keptOf(e, c)
				}
			})
		})
	}
	return kept, err
}

func (t *session) strengthen(r ref, c *cell, mode lock.Mode) {
	t.latch(c.hash)
	st := c.loadState()
	publish32(&c.state, uint32(st.withMode(st.mode().Join(mode))))
	t.settleForTerminal(r, c)
	t.unlatch()
}

// settleForTerminal follows a terminal's lock that is new or stronger. The
// terminal's other tasks may now go ahead of the waiters that they were watching.
func (t *session) settleForTerminal(r ref, c *cell) {
	t.settleAfter(r, c)
	for _, waiter := range t.queue.Waiters {
		if waiter.Terminal == t.profile.Terminal {
			t.wakes = append(t.wakes, t.slotOfTask(waiter.Task))
		}
	}
}

func (t *session) Drop(id string) error {
	return t.atTerminal(func(terminal lock.Terminal) error { return t.drop(terminal, id) })
}

func (w *worker) drop(terminal lock.Terminal, id string) error {
	if id == "" {
		if !w.dropAll(terminal) {
			return lock.ErrNoKeep
		}
		return nil
	}
	r, e := w.findEntry(terminal, id)
	ownerRef, owner := w.findEntry(terminal, "")
	if e == nil || owner == nil {
		return lock.ErrNoKeep
	}
	claim := e.claim()
	w.remove(r)
	w.remove(claim)
	if put(&owner.count, owner.count-1); owner.count == 0 {
		w.remove(ownerRef)
	}
	return nil
}

// dropAll frees everything with one store: without the terminal's entry, nothing reaches its ids.
func (w *worker) dropAll(terminal lock.Terminal) bool {
	r, _ := w.findEntry(terminal, "")
	if r != 0 {
		w.remove(r)
		w.collect(groupOf(terminal))
	}
	return r != 0
}
