package shm

import (
	"slices"

	"github.com/legacylock/legacylock/internal/lock"
)

// Everything in this file needs the partition's latch.

func bucketOf(hash uint32) uint32 {
	return hash / partitionCount * bucketCount / (1 << 32 / partitionCount)
}

func (w *worker) head(hash uint32) *ref { return &w.partition.heads[bucketOf(hash)] }

// chain yields a chain's cells, newest first.
func (w *worker) chain(head *ref) func(func(ref, *cell) bool) {
	return func(yield func(ref, *cell) bool) {
		for r, steps := *head, uint32(0); r != 0; steps++ {
			c := w.at(r)
			if steps > w.cellLimit {
				w.damage("a chain runs in a circle")
			}
			if !yield(r, c) {
				return
			}
			r = c.next
		}
	}
}

// crowded reports whether any cell has this hash. If none has, there is no
// holder, waiter or monitor to consider.
func (w *worker) crowded(hash uint32) bool {
	for _, c := range w.chain(w.head(hash)) {
		if c.hash == hash {
			return true
		}
	}
	return false
}

// link gives a finished cell its phase and makes it visible.
func (w *worker) link(r ref, c *cell, phase state) {
	head := w.head(c.hash)
	put(&c.next, *head)
	put(&c.state, uint32(state(c.state).withPhase(phase)))
	// Link last: a process killed before this store leaves nothing that others can see.
	publish32(head, r)
}

// linkTo returns the link that points to target, or nil if it is not in the chain.
func (w *worker) linkTo(target ref, hash uint32) *ref {
	link := w.head(hash)
	for r, c := range w.chain(link) {
		if r == target {
			return link
		}
		link = &c.next
	}
	return nil
}

// unlink takes a cell out of its chain, if it is there, and grants what it held up.
func (w *worker) unlink(r ref, c *cell) {
	link := w.linkTo(r, c.hash)
	if link == nil {
		return
	}
	put(link, c.next)
	if w.crowded(c.hash) && state(c.state).phase() != phaseEntry {
		w.settleAfter(r, c)
	}
}

// settleAfter settles the queue of a claim that has gone or changed.
func (w *worker) settleAfter(r ref, c *cell) {
	w.text = w.appendText(w.text[:0], c, int(c.size))
	granted := w.settle(c.hash, c.loadState().kind(), w.text)
	// A holder may be asleep too, if whoever granted its lock died before waking it.
	for _, claims := range [][]lock.Claim{w.queue.Waiters, w.queue.Held[:len(w.queue.Held)-granted]} {
		for i := range claims {
			if claims[i].Task == 0 {
				continue
			}
			if sl := w.slotOfTask(claims[i].Task); load32(&sl.watching) == r && load32(&sl.waitCell) == ref(claims[i].Ref) {
				w.wakes = append(w.wakes, sl)
			}
		}
	}
}

// settle reads a resource's queue into w.queue and grants all that the rules allow.
// It returns how many that is; they are the last of the holders.
func (w *worker) settle(hash uint32, kind lock.Kind, name []byte) int {
	w.gather(&w.queue, hash, kind, name)
	grants := w.queue.Grant()
	for _, granted := range grants {
		c := w.at(ref(granted.Ref))
		// The swap fails only if the waiter has just given up.
		if st := c.loadState(); st.phase() == phaseWaiting && swap32(&c.state, uint32(st), uint32(st.withPhase(phaseHeld))) {
			w.wakes = append(w.wakes, w.slotOf(c.holder))
		}
	}
	return len(grants)
}

// gather reads a resource's queue. The claims of ended tasks are not in it.
func (w *worker) gather(q *lock.Queue, hash uint32, kind lock.Kind, name []byte) {
	q.Reset()
	for r, c := range w.chain(w.head(hash)) {
		if st := c.loadState(); c.hash == hash && st.isClaim() && st.kind() == kind && w.names(c, name) {
			if claim, live := w.claimOf(r, c, st); live {
				q.Add(claim)
			}
		}
	}
	slices.Reverse(q.Held)
	slices.Reverse(q.Waiters)
}

func (s *Space) claimOf(r ref, c *cell, st state) (claim lock.Claim, live bool) {
	claim = lock.Claim{Mode: st.mode(), Ref: lock.Ref(r)}
	h := c.holder
	if !h.isTask() {
		claim.Terminal = lock.Terminal(c.owner)
		return claim, true
	}
	sl := s.slotOf(h)
	claim.Task, claim.Terminal, claim.Owner = sl.taskID(h), lock.Terminal(load64(&sl.terminal)), lock.OwnerID(c.owner)
	if st.phase() == phaseWaiting {
		claim.Ticket = load64(&sl.ticket)
	}
	return claim, sl.loadLife().stage() == running
}

// markMonitors adds activity to the monitors in w.queue.
func (w *worker) markMonitors(activity lock.Activity) {
	for i := range w.queue.Held {
		c := w.at(ref(w.queue.Held[i].Ref))
		if st := c.loadState(); st&monitorBit != 0 {
			publish32(&c.state, uint32(st)|uint32(activity)<<activityShift)
		}
	}
}
