package dlienq

import (
	"errors"

	"github.com/legacylock/legacylock/internal/lock"
)

// reasons is why a task holds a lock. The lock's mode follows from them.
type reasons struct {
	// readers and updaters count the PCBs that are positioned in a record.
	readers, updaters uint32
	// reserved is the Q classes that hold a segment, and below those that hold one under it.
	reserved, below classes
	untilTerm       lock.Mode
	// record marks the lock of a database record.
	record bool
}

type hold = lock.Hold[reasons]

func (r *reasons) mode() lock.Mode {
	switch {
	case r.updaters > 0:
		return lock.Exclusive
	case r.readers > 0 || r.reserved != 0:
		return r.untilTerm.Join(lock.Shared)
	case r.below != 0:
		return r.untilTerm.Join(lock.IntentShared)
	default:
		return r.untilTerm
	}
}

// positions returns the count that a position in this mode belongs to.
func (r *reasons) positions(mode lock.Mode) *uint32 {
	if mode == lock.Exclusive {
		return &r.updaters
	}
	return &r.readers
}

// need is one of the locks that a call must have all of. The call gets them, adds
// its reasons to those that are to last, and then trims every one. So a call that
// fails leaves nothing behind.
type need struct {
	resource lock.Resource
	mode     lock.Mode
	held     *hold // nil until granted
}

func (s *Schedule) acquire(n *need, wait bool) error {
	held, err := s.owner.Acquire(&n.resource, lock.Want{Mode: n.mode, Wait: wait})
	if err == nil {
		n.held = held
	}
	return abendIfStuck(err)
}

// keep makes a granted need last until TERM.
func (n *need) keep() { n.held.Note.untilTerm = n.held.Note.untilTerm.Join(n.mode) }

// trim lowers a lock to what its reasons call for, which may be nothing.
func (s *Schedule) trim(h *hold) error { return s.owner.Lower(h, h.Note.mode()) }

// trimAll goes from the last to the first, so that whoever is granted a record
// finds its segments free.
func (s *Schedule) trimAll(needs []need) (err error) {
	for i := len(needs) - 1; i >= 0; i-- {
		if n := &needs[i]; n.held != nil {
			err = errors.Join(err, s.trim(n.held))
			n.held = nil
		}
	}
	return err
}
