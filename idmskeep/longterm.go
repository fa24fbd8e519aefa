package idmskeep

import (
	"errors"
	"fmt"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/currency"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/task"
)

// KeepLongterm is KEEP LONGTERM, for the run unit of block if that is bound. It
// returns the record's activity if the request Notifies.
func (r *RunUnits) KeepLongterm(block Block, request *Request) (lock.Activity, error) {
	if r.task.Terminal() == 0 {
		return 0, fmt.Errorf("%w; set LEGACYLOCK_TERMINAL, or call LLTERMINAL", lock.ErrNoTerminal)
	}
	kept, err := r.serve(block, request)
	switch {
	case errors.Is(err, lock.ErrNoKeep):
		err = fmt.Errorf("id %q on terminal %v: %w; it may have been released, or have timed out", request.id, r.task.Terminal(), err)
	case lock.Stuck(err) && request.abends:
		err = &task.Abend{Code: codes.AbendKeepDeadlock, Cause: err}
	}
	return kept.Activity, err
}

func (r *RunUnits) serve(block Block, request *Request) (kept lock.Kept, err error) {
	keeper := r.task.Locks
	asked := &lock.KeepRequest{ID: request.id, Mode: request.mode, Wait: request.waits}
	if u := r.use(block); u != nil {
		asked.Owner = u.unit.Owner()
	}
	switch {
	case request.action == keep:
		return kept, r.keep(block, request, asked)
	case request.action == upgrade:
		return keeper.Upgrade(asked)
	case request.action == test:
		if kept, err = keeper.Kept(request.id); err == nil && !kept.Monitor {
			err = fmt.Errorf("id %q is a lock, and %w", request.id, errNotMonitored)
		}
		return kept, err
	case request.id != everyID:
		return kept, keeper.Drop(request.id)
	}
	if err = keeper.Drop(""); errors.Is(err, lock.ErrNoKeep) {
		err = nil
	}
	return kept, err
}

func (r *RunUnits) keep(block Block, request *Request, asked *lock.KeepRequest) error {
	u, err := r.Bound(block)
	if err != nil {
		return err
	}
	indicator := u.unit.Schema.Indicator(request.current)
	if indicator == nil || request.kind != anyKind && request.kind != indicator.Kind {
		return u.unit.Schema.Unknown(request.kind, request.current)
	}
	p, err := u.toKeep(indicator)
	if err != nil {
		return err
	}
	format := formatOf(p.Record().Area)
	before, err := r.task.Locks.Kept(request.id)
	if err == nil {
		err = dbkeyFormat(before.Tag).allowMove(request.id, format)
	}
	if err != nil && !errors.Is(err, lock.ErrNoKeep) {
		return err
	}
	asked.Resource, asked.Tag = *u.unit.Resource(p.Record(), p.Key), uint32(format)
	return r.task.Locks.Keep(asked)
}

// dbkeyFormat is an area's page group and radix, as they are stored with an id.
type dbkeyFormat uint32

const radixBits = 8

func formatOf(area *currency.Area) dbkeyFormat {
	return dbkeyFormat(area.PageGroup<<radixBits | area.Radix)
}

func (f dbkeyFormat) pageGroup() int { return int(f >> radixBits) }
func (f dbkeyFormat) radix() int     { return int(f & (1<<radixBits - 1)) }

func (f dbkeyFormat) allowMove(id string, to dbkeyFormat) error {
	const text = "id %q is in use with %w %d, and this record's is %d; release the id first"
	switch {
	case f.pageGroup() != to.pageGroup():
		return fmt.Errorf(text, id, errPageGroup, f.pageGroup(), to.pageGroup())
	case f.radix() != to.radix():
		return fmt.Errorf(text, id, errRadix, f.radix(), to.radix())
	}
	return nil
}
