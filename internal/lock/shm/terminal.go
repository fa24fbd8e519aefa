package shm

import (
	"time"

	"github.com/legacylock/legacylock/internal/lock"
)

// A killed task cannot say when it died, so a task with a terminal keeps
// promising to be seen again within a beat. The terminal's timeout runs from
// the promise that was not kept.
const (
	slowestBeat     = time.Second
	fastestBeat     = 10 * time.Millisecond
	beatsPerTimeout = 8
)

func (t *session) SetTerminal(terminal lock.Terminal) (err error) {
	defer t.guard(&err)
	if terminal == t.profile.Terminal {
		return nil
	}
	t.leaveTerminal(t.slot)
	t.stopHeartbeat()
	if t.profile.Terminal = 0; terminal == 0 {
		return nil
	}
	t.enter(groupOf(terminal))
	// The task comes too late for locks whose time has already run out.
	t.expire(terminal)
	timeout := t.profile.KeepTimeout
	if _, e := t.findEntry(terminal, ""); e != nil {
		timeout = min(timeout, time.Duration(e.value))
	}
	beat := min(max(timeout/beatsPerTimeout, fastestBeat), slowestBeat)
	publish64(&t.slot.seenUntil, now()+uint64(beat))
	publish64(&t.slot.terminal, uint64(terminal))
	t.profile.Terminal = terminal
	t.leave(groupOf(terminal))
	t.startHeartbeat(beat)
	return nil
}

func (t *session) startHeartbeat(beat time.Duration) {
	t.mu.Lock()
	defer t.mu.Unlock()
	var timer *time.Timer
	timer = time.AfterFunc(beat, func() {
		t.aside(func() {
			if t.heartbeat == timer {
				publish64(&t.slot.seenUntil, now()+uint64(beat))
				timer.Reset(beat)
			}
		})
	})
	t.heartbeat = timer
}

func (t *session) stopHeartbeat() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.heartbeat != nil {
		t.heartbeat.Stop()
		t.heartbeat = nil
		publish64(&t.slot.seenUntil, now())
	}
}

// leaveTerminal takes a task off its terminal, which remembers when the task was last seen.
func (w *worker) leaveTerminal(sl *slot) {
	terminal := lock.Terminal(load64(&sl.terminal))
	if terminal == 0 {
		return
	}
	w.enter(groupOf(terminal))
	if _, e := w.findEntry(terminal, ""); e != nil {
		seen := now()
		if sl.loadLife().stage() != running {
			seen = min(seen, load64(&sl.seenUntil))
		}
		publish64(&e.seen, max(e.seen, seen))
	}
	publish64(&sl.terminal, 0)
	w.leave(groupOf(terminal))
}

// timedOut reports whether a terminal has been without a task for its timeout.
func (s *Space) timedOut(e *entry) bool {
	timeout := time.Duration(load64(&e.value))
	if timeout == lock.Forever {
		return false
	}
	seen, slots := load64(&e.seen), s.usedSlots()
	for n := range slots {
		if sl := &slots[n]; load64(&sl.terminal) == e.owner {
			if s.runs(sl) {
				// A stopped task does not renew this itself.
				if promised, at := load64(&sl.seenUntil), now(); promised < at {
					swap64(&sl.seenUntil, promised, at+uint64(pollInterval))
				}
				return false
			}
			seen = max(seen, load64(&sl.seenUntil))
		}
	}
	at := now()
	return time.Duration(at-min(at, seen)) >= timeout
}

// expire drops all that a terminal keeps if its time has run out.
func (w *worker) expire(terminal lock.Terminal) bool {
	_, e := w.findEntry(terminal, "")
	return e != nil && w.timedOut(e) && w.dropAll(terminal)
}

// tidyTerminal clears a blocking terminal's claims that have timed out, or that
// a killed task left half made. It reports whether there may have been any.
func (w *worker) tidyTerminal(terminal lock.Terminal) (changed bool) {
	done := w.attempt(briefly, func() {
		repaired := w.enter(groupOf(terminal))
		changed = w.expire(terminal) || repaired
		w.leave(groupOf(terminal))
	})
	return done && changed
}

// tidyGroup does the same for every terminal of group n, unless the group is busy.
func (w *worker) tidyGroup(n uint32) {
	if g := &w.groups[n]; load32(&g.pool.used) == 0 && load32(&g.dirty) == 0 {
		return
	}
	w.attempt(0, func() {
		w.enter(n)
		for _, c := range w.cellsOf(w.slabsOf(groupHolder(n))) {
			if c.isTerminal() {
				w.expire(lock.Terminal(c.owner))
			}
		}
		w.leave(n)
	})
}
