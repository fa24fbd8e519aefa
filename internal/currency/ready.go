package currency

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/lock"
)

// Usage is a mode that an area is readied in.
type Usage struct {
	// Lock is the mode of the area's lock.
	Lock   lock.Mode
	Update bool
	// Snapshot is set where the data layer serves reads that need no record locks.
	Snapshot bool
}

// Allow is the half of a usage mode that says what other run units may do.
type Allow struct {
	Word              string
	Retrieval, Update lock.Mode
	// Snapshot applies to retrieval.
	Snapshot bool
}

// Sharing returns the allow mode that IDMS calls SHARED and DBMS calls CONCURRENT.
func Sharing(word string) Allow {
	return Allow{Word: word, Retrieval: lock.IntentShared, Update: lock.IntentExclusive}
}

// The allow modes that both systems spell alike.
var (
	Protected = Allow{Word: "PROTECTED", Retrieval: lock.Shared, Update: lock.SharedIntentExclusive}
	Exclusive = Allow{Word: "EXCLUSIVE", Retrieval: lock.Exclusive, Update: lock.Exclusive}
)

// ParseUsage reads an allow mode and RETRIEVAL or UPDATE, in either order. The
// defaults are the first of allows, and RETRIEVAL.
func ParseUsage(text []byte, allows []Allow) (Usage, error) {
	var allow *Allow
	var access string
	for field := range bytes.FieldsSeq(text) {
		word := Upper(field)
		if n := slices.IndexFunc(allows, func(a Allow) bool { return a.Word == word }); n >= 0 && allow == nil {
			allow = &allows[n]
		} else if (word == "RETRIEVAL" || word == "UPDATE") && access == "" {
			access = word
		} else {
			return Usage{}, usageError(text, allows)
		}
	}
	if allow = cmp.Or(allow, &allows[0]); access == "UPDATE" {
		return Usage{Lock: allow.Update, Update: true}, nil
	}
	return Usage{Lock: allow.Retrieval, Snapshot: allow.Snapshot}, nil
}

func usageError(text []byte, allows []Allow) error {
	var words []string
	for _, allow := range allows {
		words = append(words, allow.Word)
	}
	return fmt.Errorf("%w: mode is %q; it takes one of %s, and RETRIEVAL or UPDATE", codes.ErrParameter, text, strings.Join(words, ", "))
}

// Ready readies all of the areas or none. With no areas, it readies each that
// is not readied yet.
func (u *Unit) Ready(areas []*Area, usage Usage, wait bool) error {
	if len(areas) == 0 {
		if areas = slices.DeleteFunc(slices.Clone(u.Schema.areaList), u.isReadied); len(areas) == 0 {
			return ErrAllReadied
		}
	}
	// One order everywhere, so that two READYs alone cannot deadlock.
	areas = slices.Compact(slices.SortedFunc(slices.Values(areas), func(a, b *Area) int { return a.index - b.index }))
	for _, area := range areas {
		if area.offline {
			return area.offlineError()
		}
		if u.isReadied(area) {
			return faultOf(OfArea, area.Name, fmt.Errorf("%v is %w", area, ErrAlreadyReadied))
		}
	}
	for _, area := range areas {
		held, err := u.areas.Acquire(&area.resource, lock.Want{Mode: usage.Lock, Wait: wait})
		if err != nil {
			return errors.Join(faultOf(OfArea, area.Name, err), u.releaseAreas(func(a *Area, _ lock.Mode) bool { return !u.isReadied(a) }))
		}
		held.Note = area
	}
	for _, area := range areas {
		u.usage[area.index] = usage
	}
	return nil
}

func (u *Unit) isReadied(area *Area) bool { return u.usage[area.index].Lock != lock.None }

func (u *Unit) releaseAreas(goes func(*Area, lock.Mode) bool) error {
	return u.areas.Retain(func(held *lock.Hold[*Area]) lock.Mode {
		if goes(held.Note, held.Mode()) {
			return lock.None
		}
		return held.Mode()
	})
}

// Readied reports whether any area is readied.
func (u *Unit) Readied() bool { return u.areas.Len() > 0 }

// CheckReadied fails if no record could be current of the indicator, because no
// area that it could be in is readied.
func (u *Unit) CheckReadied(indicator *Indicator) error {
	if indicator.Kind == OfRunUnit || slices.ContainsFunc(indicator.areas, u.isReadied) {
		return nil
	}
	offline := slices.IndexFunc(indicator.areas, func(a *Area) bool { return a.offline })
	return indicator.areas[max(offline, 0)].notReadied()
}

// CheckUsage fails unless the record's area is readied, and for update if need be.
func (u *Unit) CheckUsage(record *Record, update bool) error {
	switch usage := u.usage[record.Area.index]; {
	case usage.Lock == lock.None:
		return record.fault(record.Area.notReadied())
	case update && !usage.Update:
		return record.fault(fmt.Errorf("%v is %w; READY it in an UPDATE mode", record.Area, ErrNotForUpdate))
	}
	return nil
}
