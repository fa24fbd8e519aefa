package shm

import (
	"errors"
	"fmt"
	"time"

	"golang.org/x/sys/unix"
)

// A latch is held for microseconds, unless its holder is stopped.
const (
	// briefly is how long a call that must not wait tries for a latch.
	briefly = time.Second
	// patience is how long a call that can only fail otherwise tries.
	patience = 10 * time.Second

	latchSpins  = 2000
	latchYields = 20
)

const stalledNote = "a process is stopped inside the lock table; continue it or kill it"

var errStalled = fmt.Errorf("no answer in %v: %s", patience, stalledNote)

// contend gets a latch that was not free at the first try. It reports whether
// it did, and whether it took the latch over from a dead process.
func (s *Space) contend(l *latch, limit time.Duration) (got, inherited bool) {
	self := uint64(s.self)
	for range latchSpins {
		if load64(l) == 0 && swap64(l, 0, self) {
			return true, false
		}
	}
	start := time.Now()
	for round := 0; ; round++ {
		if holder := load64(l); (holder == 0 || !s.alive(process(holder))) && swap64(l, holder, self) {
			return true, holder != 0
		}
		waited := time.Since(start)
		switch {
		case waited >= limit:
			return false, false
		case round < latchYields:
			_, _, _ = unix.Syscall(unix.SYS_SCHED_YIELD, 0, 0, 0)
		default:
			pause := unix.NsecToTimespec(int64(min(waited/4, pollInterval)))
			_ = unix.Nanosleep(&pause, nil)
		}
	}
}

// tryLatch gets the latch of the partition that hash falls in.
func (w *worker) tryLatch(hash uint32, limit time.Duration) bool {
	p := &w.partitions[hash%partitionCount]
	if swap64(&p.latch, 0, uint64(w.self)) {
		w.partition = p
		return true
	}
	got, inherited := w.contend(&p.latch, limit)
	if got {
		w.partition = p
	}
	if inherited {
		w.repairPartition()
	}
	return got
}

func (w *worker) latch(hash uint32) {
	if !w.tryLatch(hash, patience-w.haste) {
		must(errStalled)
	}
}

// attempt runs a job that can be left to someone else. It gives up, as a kill
// would, at a latch that is not to be had within limit.
func (w *worker) attempt(limit time.Duration, job func()) (done bool) {
	defer func(haste time.Duration) { w.haste = haste }(w.haste)
	w.haste = patience - limit
	err := w.guarded(func() error { job(); return nil })
	if !errors.Is(err, errStalled) {
		must(err)
	}
	return err == nil
}

func (w *worker) unlatch() {
	publish64(&w.partition.latch, 0)
	w.partition = nil
	if len(w.wakes) > 0 {
		w.sendWakes()
	}
}

func (w *worker) sendWakes() {
	wakes := w.wakes
	w.wakes = wakes[:0]
	for _, sleeper := range wakes {
		sleeper.wake()
	}
}

// repairPartition follows a holder that died. Its chains are whole, because
// each change is one store; all that it can have left undone is to grant and
// to wake. So every waiter is woken, and settles its own queue.
func (w *worker) repairPartition() {
	for i := range w.partition.heads {
		for _, c := range w.chain(&w.partition.heads[i]) {
			if c.holder.isTask() && load32(&w.slotOf(c.holder).waitCell) != 0 {
				w.slotOf(c.holder).wake()
			}
		}
	}
}

func (s *slot) wake() {
	add32(&s.signal, 1)
	if load32(&s.sleeping) != 0 {
		futexWake(&s.signal)
	}
}
