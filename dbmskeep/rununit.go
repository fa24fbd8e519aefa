// Package dbmskeep is Oracle CODASYL DBMS's locking: realms, currencies,
// keeplists and the record locks that they hold.
package dbmskeep

import (
	"bytes"
	"fmt"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/currency"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/task"
)

// MaxName is the length of the longest name.
const MaxName = currency.MaxName

// Block identifies a run unit within its task: the address of its DB-CTRL.
type Block uintptr

// RunUnits is one task's run units.
type RunUnits struct {
	task  *task.Task
	units map[Block]*RunUnit
}

// RunUnit is a bound DB-CTRL. It is at a quiet point until it readies a realm.
type RunUnit struct {
	unit      *currency.Unit
	keeplists map[string]*keeplist
	retaining currency.Retaining // of the call in progress
}

// NewRunUnits returns the run units of t, of which there are none yet. Their
// locks end with the task.
func NewRunUnits(t *task.Task) *RunUnits { return &RunUnits{task: t, units: map[Block]*RunUnit{}} }

// Bind begins a run unit. At a quiet point it may begin again, with any
// subschema. Within a transaction, binding the same subschema does nothing.
func (r *RunUnits) Bind(block Block, subschema []byte) error {
	if u := r.units[block]; u != nil && u.unit.Readied() {
		if bound := u.unit.Schema.Subschema; bound != currency.Upper(subschema) {
			return fmt.Errorf("%w: this block has a transaction in subschema %s; end that first, or use another block", codes.ErrParameter, bound)
		}
		return nil
	}
	schema, err := currency.Load(r.task.Settings.Schemas, subschema, MaxName)
	if err == nil {
		r.units[block] = &RunUnit{unit: currency.NewUnit(r.task.Locks, schema), keeplists: map[string]*keeplist{}}
	}
	return err
}

// InTransaction returns a block's run unit, unless that is at a quiet point.
func (r *RunUnits) InTransaction(block Block) (*RunUnit, error) {
	switch u := r.units[block]; {
	case u == nil:
		return nil, errNotBound
	case !u.unit.Readied():
		return nil, errQuietPoint
	default:
		return u, nil
	}
}

var allows = []currency.Allow{
	currency.Protected, currency.Sharing("CONCURRENT"), currency.Exclusive,
	{Word: "BATCH", Retrieval: lock.IntentShared, Update: lock.Exclusive, Snapshot: true},
}

// Ready is READY, of every realm that is not readied yet if realms is empty.
func (r *RunUnits) Ready(block Block, realms, mode []byte, wait bool) error {
	u := r.units[block]
	if u == nil {
		return errNotBound
	}
	usage, err := currency.ParseUsage(mode, allows)
	if err != nil {
		return err
	}
	var areas []*currency.Area
	for name := range bytes.FieldsSeq(realms) {
		area, err := u.unit.Schema.Area(name)
		if err != nil {
			return err
		}
		areas = append(areas, area)
	}
	return u.unit.Ready(areas, usage, wait)
}

// Commit is COMMIT [RETAINING].
func (u *RunUnit) Commit(retaining bool) error {
	if retaining {
		return u.unit.Commit()
	}
	return u.Rollback()
}

// Rollback is ROLLBACK. To the locks it is the same as COMMIT.
func (u *RunUnit) Rollback() error {
	clear(u.keeplists)
	return u.unit.Release()
}
