package dlienq

import (
	"errors"
	"fmt"
	"slices"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
)

// pathModes gives the locks that a function needs on its segment and on each parent.
//
// Exclusive stands for a segment with all its children, because every access to
// a child passes through it with IntentShared. SharedIntentExclusive stands for
// the segment alone: it stops an access to the segment, but not one that passes through.
var pathModes = map[options]struct{ segment, parents lock.Mode }{
	get:     {lock.Shared, lock.IntentShared},
	insert:  {lock.Exclusive, lock.IntentShared},
	replace: {lock.Exclusive, lock.IntentShared},
	remove:  {lock.Exclusive, lock.SharedIntentExclusive},
}

// Access is DLIACCESS. The path is in the call's layout, and letter is the Q
// class, or a blank or a NUL for none.
func (s *Schedule) Access(function []byte, mask Mask, path []byte, letter byte) error {
	word := field(function)
	does, known := functions[string(word[:])]
	if !known {
		return codes.Fail(codes.DLIBadFunction,
			fmt.Errorf("the function is %q; it must be GU, GN, GNP, GHU, GHN, GHNP, ISRT, REPL or DLET", function))
	}
	p, err := s.scheduled(mask)
	if err != nil {
		return err
	}
	if err := s.path.parse(p.database, path); err != nil {
		return err
	}
	class := noClass
	if letter != ' ' && letter != 0 {
		if class, err = parseClass(letter); err != nil {
			return err
		}
	}
	switch {
	case p.options&does == 0:
		return codes.Fail(codes.DLINotAllowed, fmt.Errorf("PROCOPT %q does not allow %s", p.procopt, word))
	case p.options&unlocked != 0:
		return nil
	default:
		return s.access(p, does, class)
	}
}

const noClass = -1

func (s *Schedule) access(p *pcb, does options, class int) error {
	if err := s.list(p, s.path.segment); err != nil {
		return err
	}
	needs := s.accessNeeds(p, does)
	err := s.acquireTogether(p, needs)
	if err == nil {
		record, segments := &needs[0], needs[1:]
		err = s.move(p, record.held)
		if does != get {
			keepChange(record, segments)
		} else if class != noClass {
			s.reserve(segments, class)
		}
	}
	// The position keeps changers out, so a plain get needs its segments only for an instant.
	return errors.Join(err, s.trimAll(needs))
}

// list adds a segment type that the schedule left out, so that no PCB gets past
// another's PROCOPT E.
func (s *Schedule) list(p *pcb, segment resource.DLIWord) error {
	if p.types == nil || slices.Contains(p.types, segment) {
		return nil
	}
	err := s.keepInOrder([]need{p.typeNeed(segment, lock.Shared)})
	if err == nil {
		p.types = append(p.types, segment)
	}
	return err
}

// accessNeeds returns the record, and then the segments from the root down.
func (s *Schedule) accessNeeds(p *pcb, does options) []need {
	last := len(s.path.ends) - 1
	if does != get && p.keepsWholeRecord {
		last = 0 // the root with all its children
	}
	s.needs = append(s.needs[:0], need{resource: lock.Resource{Kind: resource.DLIRecord, Name: s.path.upTo(0)}, mode: p.options.position()})
	modes := pathModes[does]
	for level := range last + 1 {
		s.needs = append(s.needs, need{resource: lock.Resource{Kind: resource.DLISegment, Name: s.path.upTo(level)}, mode: modes.parents})
	}
	s.needs[last+1].mode = modes.segment
	return s.needs
}

// acquireTogether waits for one lock at a time, and holds none of the others
// meanwhile. To hold the record while waiting for a segment would shut everyone
// out of the rest of it, and deadlock with the segment's holder if that came
// back. To hold the record that the PCB is leaving would deadlock two PCBs that
// only change places.
func (s *Schedule) acquireTogether(p *pcb, needs []need) error {
	for next := 0; next < len(needs); {
		err := s.acquire(&needs[next], false)
		if err == nil {
			next++
			continue
		}
		if !errors.Is(err, lock.ErrBusy) {
			return err
		}
		if err := s.trimAll(needs); err != nil {
			return err
		}
		if p.position != nil && !slices.Equal(p.position.Name(), needs[0].resource.Name) {
			if err := s.leave(p); err != nil {
				return err
			}
		}
		if err := s.acquire(&needs[next], true); err != nil {
			return err
		}
		next = 0
	}
	return nil
}

// move positions a PCB in a record that the task holds.
func (s *Schedule) move(p *pcb, record *hold) error {
	*record.Note.positions(p.options.position())++
	record.Note.record = true
	err := s.leave(p)
	p.position = record
	return err
}

func (s *Schedule) leave(p *pcb) error {
	record := p.position
	if record == nil {
		return nil
	}
	p.position = nil
	*record.Note.positions(p.options.position())--
	return s.trim(record)
}

func keepChange(record *need, segments []need) {
	for i := range segments {
		segments[i].keep()
	}
	// When the root is kept nothing of the record is free, so others may as well
	// wait for the record, where they keep their order of arrival.
	if len(segments) == 1 {
		record.keep()
	}
}

// reserve makes a Q class a reason for the locks of a get.
func (s *Schedule) reserve(segments []need, class int) {
	for i := range segments {
		h, set := segments[i].held, classes(1)<<class
		if (h.Note.reserved|h.Note.below)&set == 0 {
			s.reserved[class] = append(s.reserved[class], h)
		}
		if i == len(segments)-1 {
			h.Note.reserved |= set
		} else {
			h.Note.below |= set
		}
	}
}
