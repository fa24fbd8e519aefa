package idmskeep

import (
	"fmt"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/currency"
)

// Verb is a verb that a data layer reports.
type Verb struct {
	Name  string
	Major codes.IDMSMajor
	currency.Verb
}

// The most frequent come first.
var verbs = []Verb{
	{"FIND", codes.MajorFind, currency.Verb{}},
	{"OBTAIN", codes.MajorFind, currency.Verb{Activity: currency.Obtained}},
	{"GET", codes.MajorGet, currency.Verb{Activity: currency.Obtained}},
	{"STORE", codes.MajorStore, currency.Verb{Update: true}},
	{"MODIFY", codes.MajorModify, currency.Verb{Update: true, Activity: currency.Modified}},
	{"CONNECT", codes.MajorConnect, currency.Verb{Update: true, Activity: currency.PrefixModified}},
	{"DISCONNECT", codes.MajorDisconnect, currency.Verb{Update: true, Activity: currency.PrefixModified}},
	{"PREFIX", codes.MajorConnect, currency.Verb{Update: true, Activity: currency.PrefixModified, Effect: currency.Stays}},
	{"ERASE-LOGICAL", codes.MajorErase, currency.Verb{Update: true, Activity: currency.LogicallyDeleted, Effect: currency.Erases}},
	{"ERASE", codes.MajorErase, currency.Verb{Update: true, Activity: currency.PhysicallyDeleted, Effect: currency.Erases}},
}

// VerbNamed looks a verb up.
func VerbNamed(name []byte) (*Verb, error) {
	for n := range verbs {
		if verb := &verbs[n]; currency.Spells(name, verb.Name) {
			return verb, nil
		}
	}
	return nil, fmt.Errorf("%w: verb is %q; it must be FIND, OBTAIN, GET, STORE, MODIFY, CONNECT, DISCONNECT, PREFIX, ERASE-LOGICAL or ERASE",
		codes.ErrParameter, name)
}
