package idmskeep

import (
	"fmt"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/currency"
	"github.com/legacylock/legacylock/internal/lock"
)

// Fields is a KEEP LONGTERM request as it is written, without the padding.
type Fields struct{ Operation, ID, Current, Kind, Wait []byte }

type action uint8

const (
	keep action = iota
	upgrade
	test
	release
)

type operation struct {
	action action
	mode   lock.Mode
}

var operations = map[string]operation{
	"NOTIFY":           {keep, lock.None},
	"SHARE":            {keep, lock.Shared},
	"EXCLUSIVE":        {keep, lock.Exclusive},
	"UPGRADESHARE":     {upgrade, lock.Shared},
	"UPGRADEEXCLUSIVE": {upgrade, lock.Exclusive},
	"TEST":             {test, lock.None},
	"RELEASE":          {release, lock.None},
}

// anyKind has the name looked up.
const anyKind = currency.OfRunUnit

var kinds = map[string]currency.Kind{"": anyKind, "RECORD": currency.OfRecord, "SET": currency.OfSet, "AREA": currency.OfArea}

type waiting struct{ waits, abends bool }

var waitings = map[string]waiting{"": {true, true}, "WAIT": {true, true}, "NODEADLOCK": {true, false}, "NOWAIT": {}}

const everyID = "ALL"

// Request is a KEEP LONGTERM request that is well formed.
type Request struct {
	operation
	waiting
	id      string
	current []byte
	kind    currency.Kind
}

// Parse checks a request. The result shares memory with f.
func (f *Fields) Parse() (Request, error) {
	bad := func(field string, value []byte, rule string) (Request, error) {
		return Request{}, fmt.Errorf("%w: %s is %q; %s", codes.ErrParameter, field, value, rule)
	}
	r := Request{id: string(f.ID), current: f.Current}
	var ok bool
	if r.operation, ok = currency.Lookup(operations, f.Operation); !ok {
		return bad("KEEP-OPERATION", f.Operation, "it must be NOTIFY, SHARE, EXCLUSIVE, UPGRADESHARE, UPGRADEEXCLUSIVE, TEST or RELEASE")
	}
	if r.id == "" || r.id == everyID && r.action != release {
		return bad("KEEP-LONGID", f.ID, "it must be an id, or ALL with RELEASE")
	}
	if r.action == keep && len(r.current) == 0 {
		return bad("KEEP-CURRENT", f.Current, "it must name a record, set or area")
	}
	if r.kind, ok = currency.Lookup(kinds, f.Kind); !ok {
		return bad("KEEP-CURRENT-KIND", f.Kind, "it must be RECORD, SET, AREA or blank")
	}
	if r.waiting, ok = currency.Lookup(waitings, f.Wait); !ok {
		return bad("KEEP-WAIT", f.Wait, "it must be WAIT, NOWAIT, NODEADLOCK or blank")
	}
	return r, nil
}

// ExitOnDeadlock is #KEEP's DEADXIT: a deadlock is a status even under WAIT.
func (r *Request) ExitOnDeadlock() { r.abends = false }

// Notifies reports whether the request returns the record's activity.
func (r *Request) Notifies() bool {
	return r.action == upgrade || r.action == test || r.action == keep && r.mode == lock.None
}
