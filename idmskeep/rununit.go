// Package idmskeep is CA IDMS's locking: run units with their area and record
// locks, KEEP CURRENT and KEEP LONGTERM.
package idmskeep

import (
	"errors"
	"fmt"

	"github.com/legacylock/legacylock/internal/currency"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/task"
)

// MaxName is the length of the longest name of a record, set or area.
const MaxName = 16

// Block identifies a run unit within its task: the address of its SUBSCHEMA-CTRL.
type Block uintptr

// RunUnits is one task's run units.
type RunUnits struct {
	task  *task.Task
	units map[Block]*RunUnit
	last  *RunUnit // nil once it has ended
}

// RunUnit is a bound SUBSCHEMA-CTRL.
type RunUnit struct {
	unit  *currency.Unit
	block Block
	// aborted is set by a deadlock, after which it holds only its exclusive locks.
	aborted bool
}

// NewRunUnits returns the run units of t, of which there are none yet. A
// syncpoint does nothing to them, and their locks end with the task.
func NewRunUnits(t *task.Task) *RunUnits { return &RunUnits{task: t, units: map[Block]*RunUnit{}} }

// Last returns the block of the run unit that was used last, or 0 if that has ended.
func (r *RunUnits) Last() Block {
	if r.last == nil {
		return 0
	}
	return r.last.block
}

// use returns a block's run unit, even an aborted one, or nil.
func (r *RunUnits) use(block Block) *RunUnit {
	if r.last != nil && r.last.block == block {
		return r.last
	}
	u := r.units[block]
	if u != nil {
		r.last = u
	}
	return u
}

// Bound returns a block's run unit.
func (r *RunUnits) Bound(block Block) (*RunUnit, error) {
	switch u := r.use(block); {
	case u == nil:
		return nil, fmt.Errorf("%w; call IDMSBIND first, with this same block", errNotBound)
	case u.aborted:
		return nil, fmt.Errorf("%w since its deadlock; undo its changes and call IDMSBIND again", errNotBound)
	default:
		return u, nil
	}
}

// Bind is BIND RUN-UNIT.
func (r *RunUnits) Bind(block Block, subschema []byte) error {
	old := r.use(block)
	if old != nil && !old.aborted {
		return errAlreadyBound
	}
	schema, err := currency.Load(r.task.Settings.Schemas, subschema, MaxName)
	if err == nil && old != nil {
		err = r.Finish(block)
	}
	if err != nil {
		return err
	}
	r.last = &RunUnit{unit: currency.NewUnit(r.task.Locks, schema), block: block}
	r.units[block] = r.last
	return nil
}

// Finish is FINISH.
func (r *RunUnits) Finish(block Block) error {
	u := r.use(block)
	if u == nil {
		return errNotBound
	}
	delete(r.units, block)
	r.last = nil
	return u.unit.Release()
}

// Rollback is ROLLBACK. A run unit that a deadlock has aborted cannot continue.
func (r *RunUnits) Rollback(block Block, andContinue bool) error {
	if u := r.use(block); andContinue && u != nil && !u.aborted {
		return u.unit.ReleaseRecords()
	}
	return r.Finish(block)
}

// Commit is COMMIT.
func (u *RunUnit) Commit(all bool) error {
	if all {
		return u.unit.ReleaseRecords()
	}
	return u.unit.Commit()
}

var allows = []currency.Allow{currency.Sharing("SHARED"), currency.Protected, currency.Exclusive}

// Ready is READY, of every area if name is empty.
func (u *RunUnit) Ready(name, mode []byte) error {
	usage, err := currency.ParseUsage(mode, allows)
	if err != nil {
		return err
	}
	var areas []*currency.Area
	if len(name) > 0 {
		area, err := u.unit.Schema.Area(name)
		if err != nil {
			return err
		}
		areas = append(areas, area)
	}
	return u.abortIfStuck(u.unit.Ready(areas, usage, true))
}

// Access reports a record, and returns its type.
func (u *RunUnit) Access(verb *Verb, record []byte, key int32, sets currency.Sets) (*currency.Record, error) {
	m, err := u.unit.Membership(record, sets)
	if err != nil {
		return nil, err
	}
	if err := u.unit.Access(verb.Verb, m, int64(key), nil); err != nil {
		return nil, u.abortIfStuck(err)
	}
	return m.Record, nil
}

func (u *RunUnit) indicator(name []byte) (*currency.Indicator, error) {
	if indicator := u.unit.Schema.Indicator(name); indicator != nil {
		return indicator, nil
	}
	return nil, u.unit.Schema.Unknown(currency.OfRunUnit, name)
}

// Current is ACCEPT from the currency of a record, set or area, or of the run
// unit if name is empty.
func (u *RunUnit) Current(name []byte) (currency.Pointer, error) {
	indicator, err := u.indicator(name)
	if err != nil {
		return currency.Pointer{}, err
	}
	return u.unit.Current(indicator)
}

// toKeep is the record that a KEEP is about.
func (u *RunUnit) toKeep(indicator *currency.Indicator) (currency.Pointer, error) {
	if err := u.unit.CheckReadied(indicator); err != nil {
		return currency.Pointer{}, err
	}
	return u.unit.Current(indicator)
}

// KeepCurrent is KEEP [EXCLUSIVE] CURRENT.
func (u *RunUnit) KeepCurrent(name []byte, exclusive bool) error {
	indicator, err := u.indicator(name)
	if err != nil {
		return err
	}
	p, err := u.toKeep(indicator)
	if err != nil {
		return err
	}
	if !exclusive {
		u.unit.Last(p, lock.Shared)
		return nil
	}
	return u.abortIfStuck(u.unit.Access(currency.Verb{Update: true, Effect: currency.Stays}, p.Membership(), p.Key, nil))
}

func (u *RunUnit) abortIfStuck(err error) error {
	if !lock.Stuck(err) {
		return err
	}
	u.aborted = true
	return errors.Join(err, u.unit.Abort())
}
