package shm

import (
	"encoding/binary"

	"github.com/legacylock/legacylock/internal/lock"
)

// What a terminal keeps has no process to own it, so its cells belong to a
// group and change only under the group's latch. The facts are three: the
// terminal's entry is linked, an id's entry is linked, and that entry names a
// claim. Each changes by one store, and collect derives all the rest.

func entryHash(terminal lock.Terminal, id string) uint32 {
	var key [lock.MaxTerminal + lock.MaxKeepID]byte
	binary.BigEndian.PutUint64(key[:], uint64(terminal))
	return (&lock.Resource{Name: key[:lock.MaxTerminal+copy(key[lock.MaxTerminal:], id)]}).Hash()
}

func groupOf(terminal lock.Terminal) uint32 { return entryHash(terminal, "") % groupCount }

func groupHolder(n uint32) holder { return holder(1 + maxTasks + n) }

func (e *entry) name() string    { return string(e.id[:min(int(e.size), len(e.id))]) }
func (e *entry) claim() ref      { return ref(load64(&e.value)) }
func (e *entry) tag() uint32     { return uint32(load64(&e.value) >> 32) }
func (e *entry) isForID() bool   { return e.size > 0 }
func (c *cell) isEntry() bool    { return c.loadState().phase() == phaseEntry }
func (c *cell) isTerminal() bool { return c.isEntry() && !c.asEntry().isForID() }

// enter latches group n and marks it dirty until leave. It reports whether the
// group needed repair.
func (w *worker) enter(n uint32) (repaired bool) {
	g := &w.groups[n]
	if got, _ := w.contend(&g.latch, patience-w.haste); !got {
		must(errStalled)
	}
	w.group = g
	if repaired = load32(&g.dirty) != 0; repaired {
		w.collect(n)
	}
	publish32(&g.dirty, 1)
	return repaired
}

func (w *worker) leave(n uint32) {
	g := w.group
	if g.pool.used == 0 && g.pool.spare > 0 {
		w.freeSlabs(w.slabsOf(groupHolder(n)))
		put(&g.pool.free, 0)
		put(&g.pool.spare, 0)
	}
	publish32(&g.dirty, 0)
	publish64(&g.latch, 0)
	w.group = nil
}

// findEntry returns the entry of an id, or of the terminal if id is empty.
func (w *worker) findEntry(terminal lock.Terminal, id string) (found ref, _ *entry) {
	hash := entryHash(terminal, id)
	w.latch(hash)
	for r, c := range w.chain(w.head(hash)) {
		if e := c.asEntry(); c.hash == hash && c.isEntry() && e.owner == uint64(terminal) && e.name() == id {
			found = r
			break
		}
	}
	w.unlatch()
	if found == 0 {
		return 0, nil
	}
	return found, w.at(found).asEntry()
}

func (w *worker) addEntry(terminal lock.Terminal, id string, value uint64) *entry {
	r, c := w.take(&w.group.pool)
	e := c.asEntry()
	c.holder = groupHolder(groupOf(terminal))
	// A swept cell still has the label size of its last claim.
	put(&c.state, uint32(phaseFree))
	e.hash, e.owner, e.count, e.value, e.seen = entryHash(terminal, id), uint64(terminal), 0, value, now()
	e.size = uint16(copy(e.id[:], id))
	w.latch(e.hash)
	w.link(r, c, phaseEntry)
	w.unlatch()
	return e
}

// discard unlinks a cell, if it is linked, and marks it free.
func (w *worker) discard(r ref, c *cell) {
	w.latch(c.hash)
	w.unlink(r, c)
	w.unlatch()
	put(&c.state, uint32(c.loadState().withPhase(phaseFree)))
}

// remove unlinks a cell of the group and returns it to the group's pool.
func (w *worker) remove(r ref) {
	w.discard(r, w.at(r))
	w.give(&w.group.pool, r)
}

func (w *worker) isLinked(r ref, c *cell) bool {
	w.latch(c.hash)
	linked := w.linkTo(r, c.hash) != nil
	w.unlatch()
	return linked
}

// collect keeps the cells of group n that the facts reach, and frees the rest.
// It changes no fact that matters, so it can be cut short and run again.
func (w *worker) collect(n uint32) {
	slabs := w.slabsOf(groupHolder(n))
	reached := w.reachable(slabs)
	for r, c := range w.cellsOf(slabs) {
		if !reached[r] && c.loadState().phase() != phaseFree {
			w.discard(r, c)
		}
	}
	p := &w.group.pool
	put(&p.free, 0)
	put(&p.spare, 0)
	put(&p.used, uint32(len(reached)))
	w.stock(p, slabs, reached)
}

// reachable returns the cells that are in use, and counts each terminal's ids again.
func (w *worker) reachable(slabs []uint32) map[ref]bool {
	terminals := map[uint64]ref{}
	for r, c := range w.cellsOf(slabs) {
		if c.isTerminal() && w.isLinked(r, c) {
			terminals[c.owner] = r
			put(&c.asEntry().count, 0)
		}
	}
	reached := map[ref]bool{}
	for r, c := range w.cellsOf(slabs) {
		terminal, known := terminals[c.owner]
		if !c.isEntry() || !c.asEntry().isForID() || !known || !w.isLinked(r, c) {
			continue
		}
		count := &w.at(terminal).asEntry().count
		put(count, *count+1)
		claim := c.asEntry().claim()
		reached[terminal], reached[r], reached[claim] = true, true, true
		for more, parts := w.at(claim).more, w.at(claim).parts(); parts > 0; parts-- {
			reached[more] = true
			more = w.at(more).asPart().more
		}
	}
	return reached
}
