package currency

import (
	"errors"
	"math"

	"github.com/legacylock/legacylock/internal/lock"
)

// reasons is why a run unit holds a record. Between calls the lock's mode is
// exactly what they need, and a lock with no reason is not held.
type reasons struct {
	// in is from the report that took the lock, or from the latest CONNECT or
	// DISCONNECT. Nobody else can change it while the lock is held.
	in *Membership
	// pins counts the currencies and keeplist entries that point at the record.
	pins uint32
	// untilCommit is the mode that lasts whatever points at it.
	untilCommit lock.Mode
	// relinks counts those CONNECTs and DISCONNECTs, up to manyRelinks.
	relinks uint16
}

const manyRelinks = math.MaxUint16

type hold = lock.Hold[reasons]

func needed(h *hold) lock.Mode {
	if h.Note.untilCommit == lock.None && h.Note.pins > 0 {
		return lock.Shared
	}
	return h.Note.untilCommit
}

// Pointer is a currency's or a keeplist entry's record. The zero value is null.
// A copy is valid only while the original is, unless it is pinned.
type Pointer struct {
	Key  int64
	in   *Membership
	hold *hold // nil in a snapshot
	// relinks is the hold's count when in was reported.
	relinks uint16
}

// Record returns the record's type.
func (p Pointer) Record() *Record { return p.in.Record }

// Membership returns the sets that the pointer was made with, unless the record
// has since been connected or disconnected.
func (p Pointer) Membership() *Membership {
	if p.hold != nil && (p.relinks != p.hold.Note.relinks || p.relinks == manyRelinks) {
		return p.hold.Note.in
	}
	return p.in
}

// Pin keeps the record's shared lock until a matching Unpin.
func (p Pointer) Pin() {
	if p.hold != nil {
		p.hold.Note.pins++
	}
}

// lock leaves it to its caller to give the lock a reason.
func (u *Unit) lock(m *Membership, key int64, verb Verb) (Pointer, error) {
	record := m.Record
	if err := u.CheckUsage(record, verb.Update); err != nil {
		return Pointer{}, err
	}
	if u.usage[record.Area.index].Snapshot {
		return Pointer{Key: key, in: m}, nil
	}
	want := lock.Want{Mode: lock.Shared, Wait: true, Activity: verb.Activity}
	if verb.Update {
		want.Mode = lock.Exclusive
	}
	h, err := u.records.Acquire(u.Resource(record, key), want)
	if err != nil {
		return Pointer{}, record.fault(err)
	}
	note, relinked := &h.Note, verb.Activity&PrefixModified != 0
	if note.in == nil || relinked {
		note.in = m
	}
	if relinked && note.relinks < manyRelinks {
		note.relinks++
	}
	return Pointer{key, m, h, note.relinks}, nil
}

// Take locks and pins a record, and moves no currency. An exclusive lock must
// be made to Last, or be unpinned, before the call that took it returns.
func (u *Unit) Take(m *Membership, key int64, exclusive bool) (Pointer, error) {
	p, err := u.lock(m, key, Verb{Update: exclusive})
	p.Pin()
	return p, err
}

// Last makes a lock that is held in mode, or a stronger one, last until commit.
func (u *Unit) Last(p Pointer, mode lock.Mode) {
	note := &p.hold.Note
	if note.untilCommit == lock.None {
		u.lasting = append(u.lasting, p.hold)
	}
	note.untilCommit = note.untilCommit.Join(mode)
}

// Unpin undoes one Pin, and frees the lock if that was its last reason.
func (u *Unit) Unpin(p Pointer) error {
	if p.hold == nil {
		return nil
	}
	p.hold.Note.pins--
	if mode := needed(p.hold); mode != p.hold.Mode() {
		return u.records.Lower(p.hold, mode)
	}
	return nil
}

// UnpinAll is Unpin for each of pointers.
func (u *Unit) UnpinAll(pointers []Pointer) error {
	var loose []*hold
	for _, p := range pointers {
		if p.hold != nil {
			if p.hold.Note.pins--; p.hold.Note.pins == 0 {
				loose = append(loose, p.hold)
			}
		}
	}
	return u.relax(loose)
}

// relax lowers locks, each listed once, to what they now need. Going through all
// the run unit's locks frees them in batches, but would make a short transaction
// beside a long keeplist cost as much as the keeplist.
func (u *Unit) relax(holds []*hold) (err error) {
	const few = 8
	if len(holds) > 1 && len(holds) >= u.records.Len()/few {
		return u.records.Retain(needed)
	}
	for _, h := range holds {
		err = errors.Join(err, u.records.Lower(h, needed(h)))
	}
	return err
}

// Commit ends the locks that last until commit. Currencies, pins and areas stay.
func (u *Unit) Commit() error {
	lasting := u.lasting
	for _, h := range lasting {
		h.Note.untilCommit = lock.None
	}
	defer clear(lasting)
	u.lasting = lasting[:0]
	return u.relax(lasting)
}

// ReleaseRecords frees every record lock and clears every currency. No pointer stays valid.
func (u *Unit) ReleaseRecords() error {
	clear(u.current)
	u.lasting = nil
	return u.records.ReleaseAll()
}

// Release is ReleaseRecords, and frees the areas too. The run unit can be used again.
func (u *Unit) Release() error {
	clear(u.usage)
	return errors.Join(u.ReleaseRecords(), u.areas.ReleaseAll())
}

// Abort frees all but the exclusive locks, and the areas of the records that
// have one. Only Release may follow.
func (u *Unit) Abort() error {
	changed := map[*Area]bool{}
	err := u.records.Retain(func(h *hold) lock.Mode {
		if h.Mode() != lock.Exclusive {
			return lock.None
		}
		changed[h.Note.in.Record.Area] = true
		return lock.Exclusive
	})
	return errors.Join(err, u.releaseAreas(func(area *Area, mode lock.Mode) bool { return mode != lock.Exclusive && !changed[area] }))
}
