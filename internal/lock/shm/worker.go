package shm

import (
	"fmt"
	"runtime"
	"time"

	"github.com/legacylock/legacylock/internal/lock"
)

// worker is one goroutine's work on the table: the latches that it has, and
// scratch memory that it uses again.
type worker struct {
	*Space
	partition *partition
	group     *group
	wakes     []*slot // to wake once the partition's latch is free
	queue     lock.Queue
	text      []byte
	nextSlab  uint32
	// haste is taken off the patience with which a latch is tried for.
	haste time.Duration
	// cellLimit is how many cells, past slab 0, this worker has seen the file hold.
	cellLimit uint32
}

// failure unwinds a worker to its guard. Any read of the table can meet damage
// and any latch can stall, and what follows is always the same: let go of the
// latches and leave the table as a kill at that point would.
type failure struct{ error }

func must(err error) {
	if err != nil {
		panic(failure{err})
	}
}

func (s *Space) damage(how string) { must(s.file.damaged(how)) }

// guard is deferred by every method that is called from outside the package.
func (w *worker) guard(err *error) {
	switch cause := recover().(type) {
	case nil:
		return
	case failure:
		*err = cause.error
	case interface{ Addr() uintptr }:
		*err = w.file.damaged("it was cut short while in use")
	case runtime.Error:
		*err = fmt.Errorf("internal error: %w", cause)
	default:
		panic(cause)
	}
	w.dropLatches()
}

func (w *worker) dropLatches() {
	// In a file that was cut short the latches themselves may be gone.
	defer func() { _, w.partition, w.group = recover(), nil, nil }()
	if w.partition != nil {
		w.unlatch()
	}
	if w.group != nil {
		publish64(&w.group.latch, 0)
	}
}

func (w *worker) guarded(job func() error) (err error) {
	defer w.guard(&err)
	return job()
}

// work runs job with a worker of its own.
func (s *Space) work(job func(*worker)) error {
	w := &worker{Space: s}
	return w.guarded(func() error { job(w); return nil })
}

// slabCount returns how many slabs are safe to touch.
func (w *worker) slabCount() uint32 {
	claimed := load32(&w.header.slabs)
	if claimed <= 1+w.cellLimit/slabCells {
		return min(w.cellLimit, 1) + w.cellLimit/slabCells
	}
	_, size, err := w.file.descriptor()
	must(err)
	if claimed > maxSlabs || size < cellsOffset+int64(claimed)*slabSize {
		w.damage("it is cut short")
	}
	w.cellLimit = (claimed - 1) * slabCells
	return claimed
}

func (w *worker) known(r ref) bool { return r-slabCells < w.cellLimit }
func (w *worker) inRange(r ref) bool {
	return w.known(r) || r >= slabCells && r/slabCells < w.slabCount()
}

// at returns the cell that a ref from the table points to.
func (w *worker) at(r ref) *cell {
	if r-slabCells >= w.cellLimit {
		w.checkRef(r)
	}
	return &w.cells[r%maxCells]
}

func (w *worker) checkRef(r ref) {
	if !w.inRange(r) {
		w.damage("a link points outside it")
	}
}

func (s *Space) slotOf(h holder) *slot {
	if h == 0 || !h.isTask() {
		s.damage("a lock has no holder")
	}
	return &s.slots[h-1]
}

// usedSlots returns every slot that has ever had a task.
func (s *Space) usedSlots() []slot {
	return s.slots[:min(load32(&s.header.slotsUsed), maxTasks)]
}
