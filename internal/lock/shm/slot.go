package shm

import (
	"bytes"
	"fmt"
	"time"

	"github.com/legacylock/legacylock/internal/lock"
)

func (s *slot) taskID(h holder) lock.TaskID {
	return lock.TaskID((load64(&s.generation)-1)*maxTasks + uint64(h))
}

func holderOfTask(task lock.TaskID) holder { return holder((task-1)%maxTasks + 1) }

func (s *Space) slotOfTask(task lock.TaskID) *slot { return s.slotOf(holderOfTask(task)) }

// partyOf says whose a claim is.
func (s *Space) partyOf(claim *lock.Claim) lock.Party {
	party := lock.Party{Task: claim.Task, Terminal: claim.Terminal}
	if claim.Task != 0 {
		sl := s.slotOfTask(claim.Task)
		party.Program, party.Process = string(bytes.TrimRight(sl.program[:], "\x00")), int(sl.pid)
	}
	return party
}

// claimSlot finds a slot for a new task.
func (w *worker) claimSlot() holder {
	for range 2 {
		for h := holder(1); h.isTask(); h++ {
			sl := w.slotOf(h)
			w.sweepIfEnded(h)
			if sl.loadLife() != 0 {
				continue
			}
			raise32(&w.header.slotsUsed, uint32(h))
			if swap64(&sl.life, 0, running.by(w.self)) {
				return h
			}
		}
		w.reclaim()
	}
	panic(failure{fmt.Errorf("%w: the space has its limit of %d tasks", lock.ErrNoStorage, maxTasks)})
}

// sweepIfEnded frees the slot of an ended task, unless a live process is doing so.
func (w *worker) sweepIfEnded(h holder) {
	sl := w.slotOf(h)
	if l := sl.loadLife(); l.stage() == ended && !w.alive(l.process()) && swap64(&sl.life, uint64(l), ended.by(w.self)) {
		w.sweep(h, 0)
	}
}

// sweep unlinks an ended task's cells and frees its slabs and its slot. The
// slot names this process as its sweeper. Each step can be done again, so the
// next sweeper finishes what a kill or a stalled latch cuts short.
func (w *worker) sweep(h holder, limit time.Duration) {
	sl, outcome := w.slotOf(h), ended.by(0)
	defer func() { publish64(&sl.life, outcome) }()

	slabs, whole := w.slabsOf(h), true
	for r, c := range w.cellsOf(slabs) {
		if c.loadState().phase() != phaseFree && !w.attempt(limit, func() { w.discard(r, c) }) {
			// The rest may have waiters to wake, but is not worth waiting for.
			whole, limit = false, 0
		}
	}
	if whole && w.attempt(limit, func() { w.leaveTerminal(sl) }) {
		w.freeSlabs(slabs)
		put(&sl.waitCell, 0)
		put(&sl.sleeping, 0)
		outcome = 0
	}
}

// patrol looks at a few slots and one group, so that what the dead and the
// expired leave is cleared as fast as new tasks begin.
func (w *worker) patrol() {
	const slotsEach = 2
	turn := add32(&w.header.patrol, 1)
	if slots := w.usedSlots(); len(slots) > 0 {
		for i := range uint32(slotsEach) {
			n := (turn*slotsEach + i) % uint32(len(slots))
			w.runs(&slots[n])
			w.sweepIfEnded(holder(n + 1))
		}
	}
	w.tidyGroup(turn % groupCount)
}

// reclaim clears all that the dead and the expired have left.
func (w *worker) reclaim() {
	slots := w.usedSlots()
	for n := range slots {
		w.runs(&slots[n])
		w.sweepIfEnded(holder(n + 1))
	}
	for n := range uint32(groupCount) {
		w.tidyGroup(n)
	}
}
