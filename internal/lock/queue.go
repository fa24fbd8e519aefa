package lock

import "iter"

// Claim is a lock that is held or wanted.
type Claim struct {
	Task     TaskID   // 0 for a terminal's own lock
	Terminal Terminal // the task's terminal, or the terminal that holds
	Owner    OwnerID
	Mode     Mode
	// Ticket is 0 for a held lock. For a wait it gives the order of arrival
	// across the whole space.
	Ticket uint64
	Ref    Ref
}

// Waiting reports whether the lock is wanted and not yet held.
func (c *Claim) Waiting() bool { return c.Ticket != 0 }

// blocks reports whether the held lock c keeps request out (rule 1).
func (c *Claim) blocks(request *Claim) bool {
	switch {
	case !c.Mode.Conflicts(request.Mode):
		return false
	case c.Task == 0:
		return c.Terminal != request.Terminal
	default:
		return c.Task != request.Task || c.Owner != request.Owner
	}
}

// Queue is every claim on one resource.
type Queue struct {
	Held    []Claim
	Waiters []Claim // in order of arrival
}

// Reset empties the queue and keeps its memory.
func (q *Queue) Reset() { q.Held, q.Waiters = q.Held[:0], q.Waiters[:0] }

// Add appends a claim. Waiters must be added in order of arrival.
func (q *Queue) Add(c Claim) {
	if c.Waiting() {
		q.Waiters = append(q.Waiters, c)
	} else {
		q.Held = append(q.Held, c)
	}
}

// Blockers yields the claims that the nth waiter must outlast: the holders
// (rule 1), then the waiters ahead of it (rules 2 and 3).
func (q *Queue) Blockers(n int) iter.Seq[*Claim] {
	return func(yield func(*Claim) bool) { q.blockers(n, yield) }
}

func (q *Queue) blockers(n int, yield func(*Claim) bool) {
	request := &q.Waiters[n]
	// The strongest modes in which the request's task and terminal hold the resource.
	var task, terminal Mode
	for i := range q.Held {
		held := &q.Held[i]
		if held.blocks(request) && !yield(held) {
			return
		}
		if held.Task == request.Task {
			task = task.Join(held.Mode)
		} else if held.Task == 0 && held.Terminal == request.Terminal {
			terminal = terminal.Join(held.Mode)
		}
	}
	pastOtherTerminals := false
	for i := range q.Waiters[:n] {
		ahead := &q.Waiters[i]
		if task.Conflicts(ahead.Mode) {
			return
		}
		if ahead.Terminal != request.Terminal {
			pastOtherTerminals = pastOtherTerminals || terminal.Conflicts(ahead.Mode)
			if pastOtherTerminals {
				continue
			}
		}
		if ahead.Mode.Conflicts(request.Mode) && !yield(ahead) {
			return
		}
	}
}

// FirstBlocker returns the first of the nth waiter's blockers, or nil.
func (q *Queue) FirstBlocker(n int) (first *Claim) {
	q.blockers(n, func(blocker *Claim) bool {
		first = blocker
		return false
	})
	return first
}

// Compatible reports whether no two tasks' owners, and no two terminals, hold
// conflicting locks. A task and a terminal may: the task can have left the
// terminal since it got its lock.
func (q *Queue) Compatible() bool {
	for i := range q.Held {
		for j := range q.Held[:i] {
			if a, b := &q.Held[i], &q.Held[j]; (a.Task == 0) == (b.Task == 0) && a.blocks(b) {
				return false
			}
		}
	}
	return true
}

// Grant turns every waiter that has no blocker into a holder (rule 4), and
// returns those, as a part of q.Held.
func (q *Queue) Grant() []Claim {
	before := len(q.Held)
	for n := 0; n < len(q.Waiters); {
		if q.FirstBlocker(n) != nil {
			n++
			continue
		}
		granted := q.Waiters[n]
		granted.Ticket = 0
		q.Held = append(q.Held, granted)
		q.Waiters = append(q.Waiters[:n], q.Waiters[n+1:]...)
	}
	return q.Held[before:]
}

// Position returns the index of task among the waiters, or -1.
func (q *Queue) Position(task TaskID) int {
	for n := range q.Waiters {
		if q.Waiters[n].Task == task {
			return n
		}
	}
	return -1
}
