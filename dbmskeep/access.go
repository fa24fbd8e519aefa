package dbmskeep

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/currency"
)

// The activity is for the monitors of IDMS programs that use the same database.
var verbs = map[string]currency.Verb{
	"FIND":             {},
	"FETCH":            {Activity: currency.Obtained},
	"FIND FOR UPDATE":  {Update: true},
	"FETCH FOR UPDATE": {Update: true, Activity: currency.Obtained},
	"STORE":            {Update: true},
	"MODIFY":           {Update: true, Activity: currency.Modified},
	"CONNECT":          {Update: true, Activity: currency.PrefixModified},
	"DISCONNECT":       {Update: true, Activity: currency.PrefixModified},
	"ERASE":            {Update: true, Activity: currency.PhysicallyDeleted, Effect: currency.Erases},
}

// Access reports a record, and returns its type.
func (u *RunUnit) Access(verbName, record []byte, key int64, sets currency.Sets, retaining []byte) (*currency.Record, error) {
	verb, ok := currency.Lookup(verbs, verbName)
	if !ok {
		return nil, fmt.Errorf("%w: verb is %q; it must be FIND or FETCH [FOR UPDATE], STORE, MODIFY, CONNECT, DISCONNECT or ERASE",
			codes.ErrParameter, verbName)
	}
	m, err := u.unit.Membership(record, sets)
	if err == nil {
		err = u.readRetaining(retaining)
	}
	if err != nil {
		return nil, err
	}
	return m.Record, u.unit.Access(verb, m, key, &u.retaining)
}

// Find makes a source's record current.
func (u *RunUnit) Find(from Source, forUpdate bool, retaining []byte) (currency.Pointer, error) {
	if err := u.readRetaining(retaining); err != nil {
		return currency.Pointer{}, err
	}
	p, err := u.Current(from)
	if err != nil {
		return p, err
	}
	return p, u.unit.Access(currency.Verb{Update: forUpdate}, p.Membership(), p.Key, &u.retaining)
}

// retainable has the words of a RETAINING clause, but for the names of sets.
var retainable = map[string]struct{ realm, record, sets bool }{
	"REALM": {realm: true}, "RECORD": {record: true}, "SET": {sets: true}, "SETS": {sets: true},
}

func (u *RunUnit) readRetaining(list []byte) error {
	r := &u.retaining
	*r = currency.Retaining{Sets: r.Sets[:0]}
	for word := range bytes.FieldsSeq(list) {
		if retain, ok := currency.Lookup(retainable, word); ok {
			r.Area, r.Record, r.AllSets = r.Area || retain.realm, r.Record || retain.record, r.AllSets || retain.sets
			continue
		}
		set, err := u.unit.Schema.Set(word)
		if err != nil {
			return fmt.Errorf("%w; retaining takes REALM, RECORD, SET and names of sets", err)
		}
		r.Sets = append(r.Sets, set)
	}
	return nil
}

type role struct{ owner, member bool }

var roles = map[string]role{"OWNER": {owner: true}, "MEMBER": {member: true}, "TENANT": {true, true}}

// Tenant is the owner and member test of the current of run unit.
func (u *RunUnit) Tenant(setName, roleName []byte) (bool, error) {
	role, ok := currency.Lookup(roles, roleName)
	if !ok {
		return false, fmt.Errorf("%w: role is %q; it must be OWNER, MEMBER or TENANT", codes.ErrParameter, roleName)
	}
	set, err := u.unit.Schema.Set(setName)
	if err != nil {
		return false, err
	}
	p, err := u.Current(Source{})
	if err != nil || !p.Membership().In(set) {
		return false, err
	}
	return role.owner && set.Owner == p.Record() || role.member && slices.Contains(set.Members, p.Record()), nil
}
