package shm

import (
	"fmt"
	"runtime"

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

// work runs job with a worker of its own.
func (s *Space) work(job func(*worker)) (err error) {
	w := &worker{Space: s}
	defer w.guard(&err)
	job(w)
	return nil
}

// slabCount returns how many slabs are safe to touch.
func (s *Space) slabCount() uint32 {
	claimed := load32(&s.header.slabs)
	if known := s.slabLimit.Load(); claimed <= known {
		return known
	}
	_, size, err := s.file.descriptor()
	must(err)
	if claimed > maxSlabs || size < cellsOffset+int64(claimed)*slabSize {
		s.damage("it is cut short")
	}
	for known := s.slabLimit.Load(); known < claimed && !s.slabLimit.CompareAndSwap(known, claimed); {
		known = s.slabLimit.Load()
	}
	return claimed
}

func (s *Space) inRange(r ref) bool {
	return r >= slabCells && (r/slabCells < s.slabLimit.Load() || r/slabCells < s.slabCount())
}

// at returns the cell that a ref from the table points to.
func (s *Space) at(r ref) *cell {
	if r < slabCells || r/slabCells >= s.slabLimit.Load() {
		s.checkRef(r)
	}
	return &s.cells[r%maxCells]
}

func (s *Space) checkRef(r ref) {
	if !s.inRange(r) {
		s.damage("a link points outside it")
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
