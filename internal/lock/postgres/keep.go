package postgres

import (
	"cmp"
	"errors"

	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/lock"
)

// atTerminal runs a statement whose first four parameters are the task, its
// terminal, the timeout to store and an id.
func (t *session) atTerminal(sql, id string, visit func(*link.Row), args ...link.Arg) error {
	if t.profile.Terminal == 0 {
		return lock.ErrNoTerminal
	}
	timeout := link.Big(t.profile.KeepTimeout.Microseconds()).If(t.profile.KeepTimeout != lock.Forever)
	return t.ask(sql, visit, append([]link.Arg{link.Big(t.profile.Terminal), timeout, link.Bytes(id)}, args...)...)
}

// borrowing takes the lock for the task, and runs a statement that hands it to
// the terminal. A monitor needs no lock.
func (t *session) borrowing(keep *lock.KeepRequest, resource *lock.Resource, handOver func(borrowed lock.Ref) error) error {
	if keep.Mode == lock.None {
		return handOver(0)
	}
	borrowed, err := t.Acquire(&lock.Request{Owner: keep.Owner, Resource: *resource, Hash: resource.Hash(), Mode: keep.Mode, Wait: keep.Wait})
	if err != nil {
		return err
	}
	if err = handOver(borrowed); err != nil && !errors.Is(err, lock.ErrLost) {
		return errors.Join(err, t.Release(borrowed))
	}
	delete(t.refs, borrowed)
	return err
}

func (t *session) Keep(keep *lock.KeepRequest) error {
	if t.profile.Terminal == 0 {
		return lock.ErrNoTerminal
	}
	r := &keep.Resource
	return t.borrowing(keep, r, func(borrowed lock.Ref) error {
		return t.atTerminal(`select keep($1, $2, $3, $4, $5, $6, $7, $8, $9, $10)`, keep.ID, nil,
			link.Big(borrowed), link.Int(r.Hash()), nameArg(r), labelArg(r), link.Int(keep.Mode), link.Int(keep.Tag))
	})
}

// keptRow is what a terminal keeps under one id.
type keptRow struct {
	lock.Kept
	resource lock.Resource
	found    bool
}

const keptColumns = `mode, monitor, activity, tag, resource, label`

func (k *keptRow) read(r *link.Row) {
	k.Kept = lock.Kept{Mode: lock.Mode(r.Int()), Monitor: r.Bool(), Activity: lock.Activity(r.Int()), Tag: uint32(r.Int())}
	k.resource, k.found = readResource(r), true
}

func (t *session) kept(id string) (k keptRow, err error) {
	if err = t.atTerminal(`select `+keptColumns+` from kept($1, $2, $3, $4)`, id, k.read); !k.found {
		err = cmp.Or(err, lock.ErrNoKeep)
	}
	return k, err
}

func (t *session) Kept(id string) (lock.Kept, error) {
	k, err := t.kept(id)
	return k.Kept, err
}

func (t *session) Upgrade(keep *lock.KeepRequest) (lock.Kept, error) {
	// Another task of the terminal may move the id during the wait.
	for {
		before, err := t.kept(keep.ID)
		if err != nil || keep.Mode == lock.None {
			return before.Kept, err
		}
		var after keptRow
		err = t.borrowing(keep, &before.resource, func(borrowed lock.Ref) error {
			return t.atTerminal(`select `+keptColumns+` from upgrade($1, $2, $3, $4, $5, $6, $7)`, keep.ID, after.read,
				link.Big(borrowed), nameArg(&before.resource), link.Int(keep.Mode))
		})
		if err != nil || after.found {
			return after.Kept, err
		}
	}
}

func (t *session) Drop(id string) error {
	found := false
	if err := t.atTerminal(`select drop_own($1, $2, $3, $4)`, id, func(r *link.Row) { found = r.Bool() }); err != nil || found {
		return err
	}
	return lock.ErrNoKeep
}
