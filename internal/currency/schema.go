// Package currency is what IDMS and CODASYL DBMS share: the schema, the usage
// modes of areas, and a run unit's currencies with the record locks that they
// keep alive. It says "area" for a realm too.
package currency

import (
	"slices"

	"github.com/legacylock/legacylock/internal/lock"
)

// MaxName is the length of the longest name in a schema.
const MaxName = 31

// Kind says what a currency is the current record of.
type Kind uint8

// The kinds.
const (
	OfRunUnit Kind = iota
	OfRecord
	OfSet
	OfArea
)

func (k Kind) String() string { return [...]string{"run unit", "record", "set", "area"}[k] }

// Indicator names one currency of each run unit that uses its schema.
type Indicator struct {
	Kind Kind
	Name string
	// Padded is Name followed by blanks, as a control block has it.
	Padded [MaxName]byte
	slot   int
	// areas is where its current record can be.
	areas []*Area
}

func (i *Indicator) String() string {
	if i.Kind == OfRunUnit {
		return "the run unit"
	}
	return i.Kind.String() + " " + i.Name
}

// Area is an IDMS area or a DBMS realm.
type Area struct {
	Indicator
	PageGroup, Radix int
	offline          bool
	index            int
	resource         lock.Resource
}

// Record is a record type.
type Record struct {
	Indicator
	Area   *Area
	prefix []byte
	// everySet has all the sets that the type owns or is a member of.
	everySet Membership
}

// Set is a set type.
type Set struct {
	Indicator
	Owner   *Record // nil if the system owns it
	Members []*Record
}

// Membership is a record type and the sets that one of its records is in. It
// never changes.
type Membership struct {
	Record *Record
	Sets   []*Set
	// slots has the currencies that the record becomes current of.
	slots []int
}

const runUnitSlot = 0

func inNoSet(record *Record) Membership {
	return Membership{Record: record, slots: []int{runUnitSlot, record.slot, record.Area.slot}}
}

func (m *Membership) add(set *Set) {
	if !m.In(set) {
		m.Sets, m.slots = append(m.Sets, set), append(m.slots, set.slot)
	}
}

// In reports whether the record owns or is connected to set.
func (m *Membership) In(set *Set) bool { return slices.Contains(m.Sets, set) }

// Schema is one subschema's view of a database. It never changes, so tasks share it.
type Schema struct {
	// Subschema is the name that it was bound by, in upper case.
	Subschema string
	// RunUnit is the indicator of the current of run unit.
	RunUnit Indicator

	// areaList is in the order of names, which is the order of locking.
	areaList   []*Area
	areas      map[string]*Area
	records    map[string]*Record
	sets       map[string]*Set
	indicators map[string]*Indicator
}

// Lookup finds a name of any case among keys that are in upper case.
func Lookup[T comparable](names map[string]T, name []byte) (found T, ok bool) {
	if found, ok = names[string(name)]; ok || len(name) > MaxName {
		return found, ok
	}
	var buffer [MaxName]byte
	found, ok = names[string(appendUpper(buffer[:0], name))]
	return found, ok
}

// Spells reports whether name, in any case, is a word that is in upper case.
func Spells(name []byte, word string) bool {
	if len(name) != len(word) {
		return false
	}
	for n, b := range name {
		if upper(b) != word[n] {
			return false
		}
	}
	return true
}

// Upper folds ASCII letters alone, so no other character can turn into a name.
func Upper(name []byte) string { return string(appendUpper(nil, name)) }

func appendUpper(to, name []byte) []byte {
	for _, b := range name {
		to = append(to, upper(b))
	}
	return to
}

func upper(b byte) byte {
	if b-'a' <= 'z'-'a' {
		return b - ('a' - 'A')
	}
	return b
}

// Area returns an area, or ErrUnknownArea.
func (s *Schema) Area(name []byte) (*Area, error) {
	if area, ok := Lookup(s.areas, name); ok {
		return area, nil
	}
	return nil, s.Unknown(OfArea, name)
}

// Record returns a record type, or ErrUnknownName.
func (s *Schema) Record(name []byte) (*Record, error) {
	if record, ok := Lookup(s.records, name); ok {
		return record, nil
	}
	return nil, s.Unknown(OfRecord, name)
}

// Set returns a set type, or ErrUnknownName.
func (s *Schema) Set(name []byte) (*Set, error) {
	if set, ok := Lookup(s.sets, name); ok {
		return set, nil
	}
	return nil, s.Unknown(OfSet, name)
}

// Indicator returns the indicator of a record, set or area, or the run unit's
// for an empty name. It returns nil if there is none.
func (s *Schema) Indicator(name []byte) *Indicator {
	if len(name) == 0 {
		return &s.RunUnit
	}
	indicator, _ := Lookup(s.indicators, name)
	return indicator
}
