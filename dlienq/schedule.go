// Package dlienq is IMS program isolation: the enqueues that DL/I calls imply.
//
// There are two hierarchies of locks. A schedule locks the database and its
// segment types, which only PROCOPT E contends for. An access locks the record
// for its PCB's position, and the segments of its path for what must outlast
// that position; access.go has the modes.
package dlienq

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
	"github.com/legacylock/legacylock/internal/task"
)

// Mask is a program's PCB mask.
type Mask struct {
	Address           uintptr
	Database, Procopt []byte
}

// pcb is a scheduled PCB.
type pcb struct {
	database, procopt resource.DLIWord
	options           options
	keepsWholeRecord  bool
	// types is the segment types that the schedule has locked; nil for the whole database.
	types    []resource.DLIWord
	position *hold // the record that the PCB is in, if any
}

// Schedule is one task's PCBs. They share an owner, so they never block each other.
type Schedule struct {
	owner *lock.Owner[reasons]
	pcbs  map[uintptr]*pcb
	// reserved lists the locks that each Q class is a reason for.
	reserved [classCount][]*hold

	// These are kept so that an access need not allocate.
	path  path
	needs []need
}

// NewSchedule joins t, so that a syncpoint is a TERM.
func NewSchedule(t *task.Task) *Schedule {
	s := &Schedule{owner: lock.NewOwner[reasons](t.Locks), pcbs: map[uintptr]*pcb{}}
	t.Join(task.Part{Release: s.term})
	return s
}

// Add is DLIPCB. A PCB that is already scheduled loses its position, and the
// task keeps all else that it has locked.
func (s *Schedule) Add(mask Mask, organization, segmentTypes []byte) error {
	p, err := newPCB(mask, organization, segmentTypes)
	if err != nil {
		return err
	}
	if p.options&unlocked == 0 {
		if err := s.keepInOrder(p.scheduleNeeds()); err != nil {
			return err
		}
	}
	old := s.pcbs[mask.Address]
	if s.pcbs[mask.Address] = p; old != nil {
		return s.leave(old)
	}
	return nil
}

func newPCB(mask Mask, organization, segmentTypes []byte) (_ *pcb, err error) {
	p := &pcb{database: field(mask.Database), procopt: field(mask.Procopt)}
	if p.database == blank {
		return nil, badParameter("the PCB has no database name")
	}
	if p.options, err = parseOptions(p.procopt); err != nil {
		return nil, err
	}
	var known bool
	if p.keepsWholeRecord, known = keepsWholeRecord[field(organization).String()]; !known {
		return nil, badParameter("the organization is %q; it must be HDAM, HIDAM, HSAM, HISAM or SHISAM", organization)
	}
	for name := range bytes.FieldsFuncSeq(segmentTypes, func(r rune) bool { return r == ' ' }) {
		if len(name) > resource.DLIWordSize {
			return nil, badParameter("the segment type %q has over %d bytes; part the names with blanks", name, resource.DLIWordSize)
		}
		p.types = append(p.types, field(name))
	}
	// One order for everyone keeps two schedules from deadlocking over their lists.
	slices.SortFunc(p.types, func(a, b resource.DLIWord) int { return bytes.Compare(a[:], b[:]) })
	p.types = slices.Compact(p.types)
	return p, nil
}

func (p *pcb) scheduleNeeds() []need {
	whole, part := lock.Shared, lock.IntentShared
	if p.options&exclusive != 0 {
		whole, part = lock.Exclusive, lock.IntentExclusive
	}
	needs := []need{{resource: lock.Resource{Kind: resource.DLIDatabase, Name: p.database[:]}, mode: whole}}
	for _, segment := range p.types {
		needs[0].mode = part
		needs = append(needs, p.typeNeed(segment, whole))
	}
	return needs
}

func (p *pcb) typeNeed(segment resource.DLIWord, mode lock.Mode) need {
	return need{resource: lock.Resource{Kind: resource.DLISegmentType, Name: slices.Concat(p.database[:], segment[:])}, mode: mode}
}

// keepInOrder waits for each lock in turn, and keeps all of them until TERM, or none.
func (s *Schedule) keepInOrder(needs []need) error {
	for i := range needs {
		if err := s.acquire(&needs[i], true); err != nil {
			return errors.Join(err, s.trimAll(needs))
		}
	}
	for i := range needs {
		needs[i].keep()
	}
	return nil
}

// scheduled returns the mask's PCB. A mask that has been changed is no longer
// the one that was scheduled, and its old locks would guard the wrong things.
func (s *Schedule) scheduled(mask Mask) (*pcb, error) {
	p := s.pcbs[mask.Address]
	switch {
	case p == nil:
		return nil, codes.Fail(codes.DLINotScheduled, errors.New("the PCB is not scheduled; call DLIPCB, and again after each TERM or syncpoint"))
	case p.database != field(mask.Database) || p.procopt != field(mask.Procopt):
		return nil, codes.Fail(codes.DLINotScheduled,
			fmt.Errorf("the PCB has changed since it was scheduled for %s with PROCOPT %q; call DLIPCB again", p.database, p.procopt))
	default:
		return p, nil
	}
}

// Deq is DLIDEQ. A class is the task's, whichever PCBs used it.
func (s *Schedule) Deq(mask Mask, letter byte) error {
	if _, err := s.scheduled(mask); err != nil {
		return err
	}
	class, err := parseClass(letter)
	if err != nil {
		return err
	}
	for _, h := range slices.Backward(s.reserved[class]) {
		h.Note.reserved &^= 1 << class
		h.Note.below &^= 1 << class
		err = errors.Join(err, s.trim(h))
	}
	s.reserved[class] = nil
	return err
}

// term frees the segments first, so that whoever is granted a record need not
// give it up to wait for one of them.
func (s *Schedule) term() error {
	clear(s.pcbs)
	clear(s.reserved[:])
	err := s.owner.Retain(func(h *hold) lock.Mode {
		if h.Note.record {
			return h.Mode()
		}
		return lock.None
	})
	return errors.Join(err, s.owner.ReleaseAll())
}
