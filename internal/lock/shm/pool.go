package shm

import (
	"fmt"

	"github.com/legacylock/legacylock/internal/lock"
)

// The file grows by a quarter, or by minGrowth slabs if that is more or the
// disk has no room for a quarter.
const minGrowth = 16

// fill makes sure that p has n free cells. It is called with no partition latched.
func (w *worker) fill(p *pool, h holder, n int) error {
	for int(p.spare) < n {
		slab, err := w.claimSlab(h)
		if err != nil {
			return err
		}
		w.stock(p, []uint32{slab}, nil)
	}
	return nil
}

// stock adds the slabs' cells to p, but for those in use. Their phase is free.
func (w *worker) stock(p *pool, slabs []uint32, inUse map[ref]bool) {
	free, spare := p.free, p.spare
	for r, c := range w.cellsOf(slabs) {
		if !inUse[r] {
			put(&c.next, free)
			free, spare = r, spare+1
		}
	}
	put(&p.free, free)
	put(&p.spare, spare)
}

func (w *worker) push(p *pool, r ref) {
	c := w.at(r)
	put(&c.state, uint32(phaseFree))
	put(&c.next, p.free)
	put(&p.free, r)
	put(&p.spare, p.spare+1)
}

// take returns a free cell, of which fill has made sure.
func (w *worker) take(p *pool) (ref, *cell) {
	r := p.free
	c := w.at(r)
	put(&p.free, c.next)
	put(&p.spare, p.spare-1)
	put(&p.used, p.used+1)
	return r, c
}

// give returns a cell that is not linked, and its parts, to p.
func (w *worker) give(p *pool, r ref) {
	c := w.at(r)
	more, parts := c.more, c.parts()
	w.push(p, r)
	for range parts {
		r, more = more, w.at(more).asPart().more
		w.push(p, r)
	}
	put(&p.used, p.used-1-uint32(parts))
}

func (w *worker) claimSlab(h holder) (uint32, error) {
	for {
		count := w.slabCount()
		for range count {
			if w.nextSlab++; w.nextSlab >= count {
				w.nextSlab = 1
			}
			if owner := &w.slabOwners[w.nextSlab]; load32(owner) == 0 && swap32(owner, 0, uint32(h)) {
				return w.nextSlab, nil
			}
		}
		if err := w.grow(count); err != nil {
			return 0, err
		}
		w.nextSlab = max(count, 1) - 1
	}
}

// grow makes the file hold more than count slabs.
func (w *worker) grow(count uint32) error {
	if count == maxSlabs {
		return fmt.Errorf("%w: the lock table %s is at its limit of %d MB", lock.ErrNoStorage, w.file.path, tableLimit>>20)
	}
	fd, _, err := w.file.descriptor()
	if err != nil {
		return err
	}
	// The latch matters where reserving means writing zeros.
	if got, _ := w.contend(&w.header.growLatch, patience); !got {
		return errStalled
	}
	defer publish64(&w.header.growLatch, 0)
	if load32(&w.header.slabs) > count {
		return nil
	}
	for _, step := range []uint32{max(count/4, minGrowth), minGrowth} {
		target := min(count+step, maxSlabs)
		if err = reserve(fd, cellsOffset+int64(count)*slabSize, cellsOffset+int64(target)*slabSize); err == nil {
			publish32(&w.header.slabs, target)
			break
		}
	}
	return w.file.writeError(err)
}

// slabsOf returns the slabs that h owns.
func (w *worker) slabsOf(h holder) (slabs []uint32) {
	for slab := range w.slabCount() {
		if load32(&w.slabOwners[slab]) == uint32(h) {
			slabs = append(slabs, slab)
		}
	}
	return slabs
}

// cellsOf yields every cell of the slabs.
func (w *worker) cellsOf(slabs []uint32) func(func(ref, *cell) bool) {
	return func(yield func(ref, *cell) bool) {
		for _, slab := range slabs {
			for r := slab * slabCells; r < (slab+1)*slabCells; r++ {
				if !yield(r, w.at(r)) {
					return
				}
			}
		}
	}
}

// freeSlabs gives up slabs in which no cell is linked.
func (s *Space) freeSlabs(slabs []uint32) {
	for _, slab := range slabs {
		publish32(&s.slabOwners[slab], 0)
	}
}
