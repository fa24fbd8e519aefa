package shm

import (
	"time"

	"github.com/legacylock/legacylock/internal/lock"
)

// Scan reads the slabs in order. It takes no latch but those of the dead.
func (s *Space) Scan(visit func(*lock.Entry)) error {
	return s.work(func(w *worker) {
		scan := scanner{worker: w, visit: visit, parties: map[lock.TaskID]*lock.Party{}, keeping: map[uint64]bool{}}
		w.repairGroups()
		var ofTasks, ofGroups []uint32
		for slab := range w.slabCount() {
			if h := load32(&w.slabOwners[slab]); h > maxTasks {
				ofGroups = append(ofGroups, slab)
			} else if h != 0 {
				ofTasks = append(ofTasks, slab)
			}
		}
		for r, c := range w.cellsOf(ofTasks) {
			scan.claim(r, c, "")
		}
		for _, c := range w.cellsOf(ofGroups) {
			if c.isTerminal() {
				scan.keeping[c.owner] = !w.timedOut(c.asEntry())
			}
		}
		for _, c := range w.cellsOf(ofGroups) {
			if e := *c.asEntry(); c.isEntry() && e.isForID() && scan.keeping[e.owner] && w.inRange(e.claim()) {
				if claim := w.at(e.claim()); claim.owner == e.owner {
					scan.claim(e.claim(), claim, e.name())
				}
			}
		}
	})
}

// repairGroups finishes what killed tasks left half done, which would be listed otherwise.
func (w *worker) repairGroups() {
	for n := range uint32(groupCount) {
		if g := &w.groups[n]; load32(&g.dirty) != 0 && !w.alive(process(load64(&g.latch))) {
			w.tidyGroup(n)
		}
	}
}

type scanner struct {
	*worker
	visit   func(*lock.Entry)
	parties map[lock.TaskID]*lock.Party // nil for a task that no longer runs
	keeping map[uint64]bool             // by terminal
	entry   lock.Entry
}

// claim reports a cell if it is a live claim. It works on a copy, and the hash
// shows whether that was torn.
func (s *scanner) claim(r ref, shared *cell, keepID string) {
	if !shared.loadState().isClaim() {
		return
	}
	c := *shared
	st := state(c.state)
	if !st.isClaim() || c.holder == 0 || c.holder.isTask() != (keepID == "") {
		return
	}
	claim, _ := s.claimOf(r, &c, st)
	party, known := s.parties[claim.Task]
	if !known || claim.Task == 0 {
		if claim.Task == 0 || s.runs(s.slotOf(c.holder)) {
			party = new(s.partyOf(&claim))
		}
		s.parties[claim.Task] = party
	}
	resource := s.resourceOf(&c, s.entry.Resource.Name)
	if party == nil || resource.Hash() != c.hash {
		return
	}
	s.entry = lock.Entry{Resource: resource, Claim: claim, Party: *party, KeepID: keepID, Since: time.Unix(int64(c.since), 0)}
	s.visit(&s.entry)
}

// Stats adds up the slots' counters.
func (s *Space) Stats() (stats lock.Stats, err error) {
	err = s.work(func(w *worker) {
		slots := w.usedSlots()
		for n := range slots {
			sl := &slots[n]
			stats.Grants += load64(&sl.grants)
			stats.Waits += load64(&sl.waits)
			stats.Deadlocks += load64(&sl.deadlocks)
			stats.WaitTime += time.Duration(load64(&sl.waitTime))
			if w.runs(sl) {
				stats.Tasks++
			}
		}
		for slab := range w.slabCount() {
			if load32(&w.slabOwners[slab]) != 0 {
				stats.BytesUsed += slabSize
			}
		}
		stats.DeadCleared, stats.TaskLimit, stats.ByteLimit = load64(&w.header.deadCleared), maxTasks, (maxSlabs-1)*slabSize
	})
	return stats, err
}

// Cancel asks the task to end its present wait, and no later one.
func (s *Space) Cancel(task lock.TaskID) error {
	return s.work(func(w *worker) {
		_, queue := w.QueueOf(task)
		if queue == nil || !w.Alive(task) {
			must(lock.ErrNotWaiting)
		}
		sl := w.slotOfTask(task)
		publish64(&sl.cancelled, queue.Waiters[queue.Position(task)].Ticket)
		sl.wake()
	})
}

// Drop frees what a terminal keeps.
func (s *Space) Drop(terminal lock.Terminal, id string) error {
	return s.work(func(w *worker) {
		w.enter(groupOf(terminal))
		w.expire(terminal)
		err := w.drop(terminal, id)
		w.leave(groupOf(terminal))
		must(err)
	})
}
