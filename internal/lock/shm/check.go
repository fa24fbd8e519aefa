package shm

import (
	"fmt"

	"github.com/legacylock/legacylock/internal/lock"
)

// Check clears what the dead have left, as any task may, and then verifies the
// table one latch at a time.
func (s *Space) Check() error {
	return s.work(func(w *worker) {
		w.reclaim()
		for n := range uint32(partitionCount) {
			if w.partitions[n] != (partition{}) {
				w.checkPartition(n)
			}
		}
		for n := range uint32(groupCount) {
			if w.groups[n] != (group{}) {
				w.checkGroup(n)
			}
		}
		w.checkSlots()
		w.checkSlabs()
	})
}

func (w *worker) expect(holds bool, invariant string, where uint32) {
	if !holds {
		w.damage(fmt.Sprintf("at %d, expected that %s", where, invariant))
	}
}

func (w *worker) checkPartition(n uint32) {
	w.latch(n)
	for bucket := range uint32(bucketCount) {
		checked := map[lock.Ref]bool{}
		for r, c := range w.chain(&w.partition.heads[bucket]) {
			st := c.loadState()
			w.expect(c.hash%partitionCount == n && bucketOf(c.hash) == bucket, "a cell is in the chain of its hash", r)
			w.expect(c.holder != 0 && load32(&w.slabOwners[r/slabCells]) == uint32(c.holder), "a cell is in its holder's slab", r)
			w.expect(st.phase() != phaseFree && st.phase() <= phaseEntry && st.mode() <= lock.Exclusive, "a linked cell has a phase and a mode", r)
			if st.phase() == phaseEntry {
				w.expect(c.hash == entryHash(lock.Terminal(c.owner), c.asEntry().name()), "an id has its hash", r)
				continue
			}
			resource := w.resourceOf(c, nil)
			w.expect(resource.Hash() == c.hash, "a name has its hash", r)
			if !checked[lock.Ref(r)] {
				w.gather(&w.queue, c.hash, resource.Kind, resource.Name)
				w.expect(w.queue.Compatible(), "no two holders conflict", r)
				for _, claim := range append(w.queue.Held, w.queue.Waiters...) {
					checked[claim.Ref] = true
				}
			}
		}
	}
	w.unlatch()
}

func (w *worker) checkGroup(n uint32) {
	w.enter(n)
	slabs := w.slabsOf(groupHolder(n))
	reached, p := w.reachable(slabs), w.group.pool
	w.expect(int(p.used) == len(reached) && int(p.used+p.spare) == len(slabs)*slabCells, "a group's cells are all used or free", n)
	for r, c := range w.cellsOf(slabs) {
		w.expect(reached[r] || c.loadState().phase() == phaseFree, "a terminal's cell can be reached", r)
	}
	w.leave(n)
}

func (w *worker) checkSlots() {
	for n := range w.slots {
		l := w.slots[n].loadLife()
		w.expect(l == 0 || (l.stage() == running || l.stage() == ended) && n < len(w.usedSlots()), "a slot is free, running or ended", uint32(n))
	}
}

func (w *worker) checkSlabs() {
	for slab := range w.slabCount() {
		h := load32(&w.slabOwners[slab])
		w.expect(h <= maxTasks+groupCount, "a slab's owner exists", slab)
		if h == 0 || h > maxTasks {
			continue
		}
		// A slot is freed after its slabs, and its generation shows if it was used again meanwhile.
		sl := w.slotOf(holder(h))
		generation := load64(&sl.generation)
		leaked := sl.loadLife() == 0 && load32(&w.slabOwners[slab]) == h && load64(&sl.generation) == generation
		w.expect(!leaked, "a slab's task exists", slab)
	}
}
