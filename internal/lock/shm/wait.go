package shm

import (
	"runtime"
	"time"

	"github.com/legacylock/legacylock/internal/lock"
)

const (
	// spinTime outlasts the waking of a holder that slept. With less, two tasks
	// that share a hot lock can fall into putting each other to sleep.
	spinTime = 40 * time.Microsecond
	// firstNap is slept before a thread is spent on watching the blocker.
	firstNap = 5 * time.Millisecond
	// pollInterval is for a blocker whose end nothing announces.
	pollInterval = 25 * time.Millisecond
	// searchInterval is how often a sleeper looks at everything again. A look
	// costs as much as the queue is long, so each waiter adds to the interval.
	searchInterval  = time.Second
	searchPerWaiter = 10 * time.Millisecond
)

// prospect is what a request saw as it joined the queue.
type prospect uint8

const (
	unknown    prospect = iota
	nextInLine          // so the lock may be only microseconds away
	farBack             // behind others, and in no deadlock
)

// enqueue links a waiting claim and lets go of the partition's latch. w.queue
// must end in the request.
func (t *session) enqueue(r ref, c *cell) prospect {
	// The cell is announced before the ticket is drawn, so a search that has a
	// later ticket is sure to find this wait.
	put(&t.slot.watching, 0)
	publish32(&t.slot.waitCell, r)
	publish64(&t.slot.ticket, add64(&t.header.lastTicket, 1))
	t.link(r, c, phaseWaiting)
	ahead := unknown
	if len(t.queue.Waiters) == 1 {
		ahead = nextInLine
	} else if !t.mayDeadlock() {
		ahead = farBack
	}
	t.unlatch()
	return ahead
}

// mayDeadlock reports whether a holder in w.queue is a terminal or waits. A
// cycle can leave the queue in no other way.
func (t *session) mayDeadlock() bool {
	for i := range t.queue.Held {
		task := t.queue.Held[i].Task
		if task == 0 {
			return true
		}
		// A task that has just been granted its lock may not have woken yet.
		if r := load32(&t.slotOfTask(task).waitCell); r != 0 && t.at(r).loadState().phase() != phaseHeld {
			return true
		}
	}
	return false
}

// await returns when a queued claim is held or has been withdrawn.
func (t *session) await(request *lock.Request, r ref, ahead prospect) error {
	c := t.at(r)
	start, granted := time.Now(), false
	defer func() {
		// A failure must not leave a claim that nobody will release.
		if !granted && load32(&t.slot.waitCell) == r {
			publish32(&c.state, uint32(c.loadState().withPhase(phaseGone)))
		}
		publish32(&t.slot.waitCell, 0)
		waited := time.Since(start)
		t.waited += waited
		put(&t.slot.waits, t.slot.waits+1)
		put(&t.slot.waitTime, t.slot.waitTime+uint64(waited))
	}()
	if ahead == nextInLine && runtime.NumCPU() > 1 {
		spin(c, start)
	}
	// In a busy queue the turn comes before anything is worth asking.
	if signal := load32(&t.slot.signal); ahead == farBack && c.waiting() {
		t.nap(signal, pollLimit(t.profile.WaitLimit))
	}
	if refusal := t.sleepUntilHeld(request, c, start); refusal != nil && t.withdraw(r, c) {
		if refusal.Cause == lock.ErrDeadlock { //nolint:errorlint // Cause is never wrapped
			put(&t.slot.deadlocks, t.slot.deadlocks+1)
		}
		return refusal
	}
	put(&c.since, uint32(time.Now().Unix()))
	if request.Activity != 0 {
		t.mark(c, request.Activity)
	}
	granted = true
	return nil
}

func (c *cell) waiting() bool { return c.loadState().phase() == phaseWaiting }

func spin(c *cell, start time.Time) {
	const looksPerClockRead = 1024
	for looks := 1; c.waiting() && (looks%looksPerClockRead != 0 || time.Since(start) < spinTime); {
		looks++
	}
}

// withdraw gives up a wait, unless it has just been granted.
func (t *session) withdraw(r ref, c *cell) bool {
	st := c.loadState().withPhase(phaseWaiting)
	if !swap32(&c.state, uint32(st), uint32(st.withPhase(phaseGone))) {
		return false
	}
	publish32(&t.slot.waitCell, 0)
	t.release(r)
	return true
}

// sleepUntilHeld returns nil once the claim is held, or why the wait must end.
func (t *session) sleepUntilHeld(request *lock.Request, c *cell, start time.Time) *lock.Refusal {
	var nextSearch time.Duration
	for {
		signal := load32(&t.slot.signal)
		if !c.waiting() {
			return nil
		}
		first, nearest, seen := t.lookAhead(request)
		if !c.waiting() {
			return nil
		}
		if seen && !t.stands(&nearest) {
			continue
		}
		waited := time.Since(start)
		if seen && waited >= nextSearch {
			nextSearch = waited + searchInterval + time.Duration(len(t.queue.Waiters))*searchPerWaiter
			if refusal := t.deadlock(); refusal != nil {
				return refusal
			}
		}
		cancelled := load64(&t.slot.cancelled) == t.slot.ticket
		if cancelled || waited >= t.profile.WaitLimit {
			refusal := t.refusal(lock.ErrWaitLimit, request, &first)
			if cancelled {
				refusal.Note = lock.CancelledNote
			} else if !seen {
				refusal.Note = stalledNote
			}
			return refusal
		}
		t.sleep(signal, &nearest, waited, min(nextSearch, t.profile.WaitLimit)-waited)
	}
}

// lookAhead settles the queue and returns the first and the last of the
// request's blockers. The task cannot go on before the last has gone, so that
// is the only one it watches; the first, a holder if any is, goes in messages.
func (t *session) lookAhead(request *lock.Request) (first, last lock.Claim, seen bool) {
	if !t.tryLatch(request.Hash, briefly) {
		return first, last, false
	}
	t.settle(request.Hash, request.Resource.Kind, request.Resource.Name)
	if n := t.queue.Position(t.id); n >= 0 {
		for blocker := range t.queue.Blockers(n) {
			if last = *blocker; !seen {
				first, seen = last, true
			}
		}
		put(&t.slot.watching, ref(last.Ref))
	} else if t.at(t.slot.waitCell).waiting() {
		t.damage("a waiter has dropped out of its queue")
	}
	t.unlatch()
	return first, last, seen
}

func (t *session) sleep(signal uint32, blocker *lock.Claim, waited, limit time.Duration) {
	switch {
	case waited < firstNap:
		limit = min(limit, firstNap)
	case blocker.Task == 0:
		limit = pollLimit(limit)
	default:
		defer t.unwatch(t.slot)
		// A blocker that is no longer running names no process to watch.
		if l := t.slotOfTask(blocker.Task).loadLife(); l.stage() != running || !t.watch(t.slot, l.process()) {
			limit = pollLimit(limit)
		}
	}
	t.nap(signal, limit)
}

func (t *session) nap(signal uint32, limit time.Duration) {
	publish32(&t.slot.sleeping, 1)
	futexWait(&t.slot.signal, signal, max(limit, 0))
	put(&t.slot.sleeping, 0)
}

func pollLimit(limit time.Duration) time.Duration { return min(limit, pollInterval) }

// deadlock returns the cycle of which this task is the victim, if there is one.
func (t *session) deadlock() *lock.Refusal {
	if !t.mayDeadlock() {
		return nil
	}
	cycle := lock.FindDeadlock(&t.worker, t.id)
	if cycle == nil {
		return nil
	}
	refusal := &lock.Refusal{Cause: lock.ErrDeadlock}
	for _, edge := range cycle {
		refusal.Waits = append(refusal.Waits, lock.Wait{
			Waiter: t.partyOf(&edge.Waiter), Resource: edge.Resource, Blocker: t.partyOf(&edge.Blocker), Queued: edge.Blocker.Waiting(),
		})
	}
	return refusal
}
