package currency

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
)

// The activity that IDMS's monitors collect, from both systems' run units.
const (
	Obtained lock.Activity = 1 << iota
	Modified
	PrefixModified
	LogicallyDeleted
	PhysicallyDeleted
)

// Effect is what a verb does to currencies.
type Effect uint8

// The effects.
const (
	Moves  Effect = iota // the record becomes current
	Stays                // nothing moves
	Erases               // the record is no longer current
)

// Verb is what reporting a record does.
type Verb struct {
	// Update takes an exclusive lock that lasts until commit. Any other verb takes a
	// shared one, and must be one that Moves.
	Update   bool
	Activity lock.Activity
	Effect   Effect
}

// Retaining lists the currencies that a verb leaves where they are.
type Retaining struct {
	Area, Record, AllSets bool
	Sets                  []*Set
}

// Unit is a run unit's areas, currencies and record locks. Its locks are those
// of an owner of its own, so two run units of a task block each other.
type Unit struct {
	Schema *Schema

	areas   *lock.Owner[*Area]
	usage   []Usage // by area
	records *lock.Owner[reasons]
	// lasting has each record lock that lasts until commit, once.
	lasting []*hold
	current []Pointer // by indicator
	// memberships remembers each record type's lists of sets, as they were spelt.
	memberships map[*Record]map[string]*Membership
	// latest spares a walk through one record type the looking up of its name.
	latest *Record
	// These are about the call in progress.
	resource lock.Resource
	moving   []int
}

// NewUnit returns a run unit that holds nothing.
func NewUnit(task *lock.Task, schema *Schema) *Unit {
	return &Unit{
		Schema: schema, areas: lock.NewOwner[*Area](task), records: lock.NewOwner[reasons](task),
		usage: make([]Usage, len(schema.areaList)), current: make([]Pointer, 1+len(schema.indicators)),
		memberships: map[*Record]map[string]*Membership{}, resource: lock.Resource{Kind: resource.Record},
	}
}

// Owner is the owner of the run unit's record locks.
func (u *Unit) Owner() lock.OwnerID { return u.records.ID() }

// Resource returns a record as the core names it. It is valid until the next call on u.
func (u *Unit) Resource(record *Record, key int64) *lock.Resource {
	u.resource.Name = resource.AppendRecordName(u.resource.Name[:0], record.prefix, key)
	return &u.resource
}

// Sets is a list of sets as a call gives it.
type Sets struct {
	// Given is false if the list was left off, which means every set that the schema has the record in.
	Given bool
	Names []byte // between blanks
}

// Membership looks up a record type and its sets. It allocates only for a list
// that it has not seen.
func (u *Unit) Membership(name []byte, sets Sets) (*Membership, error) {
	record := u.latest
	if record == nil || !Spells(name, record.Name) {
		var err error
		if record, err = u.Schema.Record(name); err != nil {
			return nil, err
		}
		u.latest = record
	}
	if !sets.Given {
		return &record.everySet, nil
	}
	if m := u.memberships[record][string(sets.Names)]; m != nil {
		return m, nil
	}
	m := new(inNoSet(record))
	for name := range bytes.FieldsSeq(sets.Names) {
		set, err := u.Schema.Set(name)
		if err != nil {
			return nil, err
		}
		if !record.everySet.In(set) {
			return nil, &Fault{Set: set.Name, Record: record.Name, Cause: fmt.Errorf("%w: %v is neither the owner nor a member of %v", ErrUnknownName, record, set)}
		}
		m.add(set)
	}
	const mostRemembered = 256
	if known := u.memberships[record]; known == nil || len(known) == mostRemembered {
		u.memberships[record] = map[string]*Membership{}
	}
	u.memberships[record][string(sets.Names)] = m
	return m, nil
}

// Access locks a record and applies a verb to the currencies. After a refusal
// the run unit is as it was. retaining may be nil.
func (u *Unit) Access(verb Verb, m *Membership, key int64, retaining *Retaining) error {
	p, err := u.lock(m, key, verb)
	if err != nil {
		return err
	}
	if verb.Update {
		u.Last(p, lock.Exclusive)
	}
	switch verb.Effect {
	case Moves:
		return u.makeCurrent(p, retaining)
	case Erases:
		return u.forget(p)
	default:
		return nil
	}
}

func (u *Unit) makeCurrent(p Pointer, retaining *Retaining) error {
	record := p.in.Record
	slots := p.in.slots
	if retaining != nil && (retaining.Area || retaining.Record || retaining.AllSets || len(retaining.Sets) > 0) {
		slots = slices.DeleteFunc(append(u.moving[:0], slots...), func(slot int) bool { return retaining.holds(record, slot) })
		u.moving = slots
	}
	return u.point(p, slots...)
}

func (r *Retaining) holds(record *Record, slot int) bool {
	switch slot {
	case runUnitSlot:
		return false
	case record.slot:
		return r.Record
	case record.Area.slot:
		return r.Area
	default:
		return r.AllSets || slices.ContainsFunc(r.Sets, func(set *Set) bool { return set.slot == slot })
	}
}

// point has currencies point at p, and frees each lock that only they kept.
func (u *Unit) point(p Pointer, slots ...int) (err error) {
	if p.hold != nil {
		p.hold.Note.pins += uint32(len(slots))
	}
	for _, slot := range slots {
		current := &u.current[slot]
		old := current.hold
		*current = p
		if old == nil {
			continue
		}
		if old.Note.pins--; old.Note.pins == 0 && old.Note.untilCommit == lock.None {
			if failure := u.records.Release(old); failure != nil {
				err = failure
			}
		}
	}
	return err
}

// forget clears each currency that points at p's record.
func (u *Unit) forget(p Pointer) error {
	u.moving = slices.DeleteFunc(append(u.moving[:0], p.in.Record.everySet.slots...), func(slot int) bool { return u.current[slot].hold != p.hold })
	return u.point(Pointer{}, u.moving...)
}

// Current returns an indicator's current record, or ErrNoCurrency.
func (u *Unit) Current(indicator *Indicator) (Pointer, error) {
	p := u.current[indicator.slot]
	if p.in == nil {
		return p, faultOf(indicator.Kind, indicator.Name, fmt.Errorf("%v has %w; find one first", indicator, ErrNoCurrency))
	}
	return p, nil
}

// Clear makes one currency null.
func (u *Unit) Clear(indicator *Indicator) error { return u.point(Pointer{}, indicator.slot) }

// ClearAll makes every currency null.
func (u *Unit) ClearAll() error {
	defer clear(u.current)
	return u.UnpinAll(u.current)
}
