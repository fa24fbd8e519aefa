//go:build failpoints

package shm

import (
	"errors"
	"fmt"

	"github.com/legacylock/legacylock/internal/lock"
)

// killCase is an operation of the victim V, on terminal T, among two survivors:
// A, which holds, and B, which waits. A always holds SAFE, and its terminal U
// always keeps KEPT.
type killCase struct {
	name string
	// The steps, in order. Any but act may be nil.
	before    func(a *actor) error
	prepare   func(v *actor) error
	meanwhile func(a, b *actor) (wait func() error)
	act       func(v *actor) error
	// holds is what A and B hold in the end, beyond SAFE.
	holds []string
	// keeps lists what T may keep in the end: all of one element, and nothing between.
	keeps []string
}

func expect(err, want error) error {
	if !errors.Is(err, want) {
		return fmt.Errorf("got %v, want %w", err, want) //nolint:errorlint // err may be nil
	}
	return nil
}

func bWants(mode lock.Mode) func(a, b *actor) func() error {
	return func(_, b *actor) func() error { return b.queueFor("R", mode) }
}

func keepTwo(v *actor) error {
	return errors.Join(v.keep("ONE", "R", lock.Exclusive), v.keep("TWO", longName, lock.Shared))
}

const keptOne, keptTwo = "T/ONE holds R exclusive", "T/TWO holds LONGNAME shared"

// victimWait carries a wait from prepare to act.
var victimWait func() error

var killCases = []killCase{
	{name: "begin", act: func(v *actor) error {
		_, err := newActor(v.Space, "V", "T")
		return err
	}},
	{name: "first lock", act: holdX},
	{name: "lock and unlock", prepare: func(v *actor) error { return v.try("OTHER", lock.Shared) }, act: func(v *actor) error {
		return errors.Join(holdX(v), v.lower("R", lock.None))
	}},
	{name: "long name", prepare: holdX, act: func(v *actor) error {
		return errors.Join(v.try(longName, lock.Exclusive), v.lower(longName, lock.None))
	}},
	{name: "share", before: holdS, act: holdS, holds: []string{"A holds R shared"}},
	{name: "refused", before: holdX, act: func(v *actor) error { return expect(holdX(v), lock.ErrBusy) }, holds: []string{"A holds R exclusive"}},
	{name: "convert up", prepare: holdS, meanwhile: bWants(lock.Exclusive), act: holdX, holds: []string{"B holds R exclusive"}},
	{
		name: "convert down", prepare: holdX, meanwhile: bWants(lock.Shared),
		act: func(v *actor) error { return v.lower("R", lock.Shared) }, holds: []string{"B holds R shared"},
	},
	{
		name: "hand over", prepare: holdX, meanwhile: bWants(lock.Exclusive),
		act: func(v *actor) error { return v.owner.ReleaseAll() }, holds: []string{"B holds R exclusive"},
	},
	{
		name: "wait and give up", before: holdX, holds: []string{"A holds R exclusive"},
		act: func(v *actor) error {
			v.profile.WaitLimit = 0
			return expect(v.get("R", lock.Exclusive), lock.ErrWaitLimit)
		},
	},
	{
		name: "wait and be granted", before: holdX, holds: []string{"B holds R exclusive"},
		prepare: func(v *actor) error { victimWait = v.queueFor("R", lock.Exclusive); return nil },
		meanwhile: func(a, b *actor) func() error {
			defer func() { must(a.lower("R", lock.None)) }()
			return b.queueFor("R", lock.Exclusive)
		},
		act: func(*actor) error { return victimWait() },
	},
	{
		name: "deadlock", prepare: holdX, holds: []string{"B holds Q exclusive", "B holds R exclusive"},
		meanwhile: func(_, b *actor) func() error {
			must(b.try("Q", lock.Exclusive))
			return b.queueFor("R", lock.Exclusive)
		},
		act: func(v *actor) error { return expect(v.get("Q", lock.Exclusive), lock.ErrDeadlock) },
	},
	{
		name: "end", meanwhile: bWants(lock.Exclusive), holds: []string{"B holds R exclusive"},
		prepare: func(v *actor) error { return errors.Join(holdX(v), v.try(longName, lock.Shared)) },
		act:     func(v *actor) error { return v.End() },
	},
	{name: "first keep", act: func(v *actor) error { return v.keep("ONE", "R", lock.Exclusive) }, keeps: []string{"", keptOne}},
	{
		name: "move an id", prepare: keepTwo, act: func(v *actor) error { return v.keep("TWO", "Q", lock.Exclusive) },
		keeps: []string{keptOne + "," + keptTwo, keptOne + ",T/TWO holds Q exclusive"},
	},
	{
		name: "upgrade", prepare: func(v *actor) error { return v.keep("ONE", "R", lock.None) },
		act: func(v *actor) error {
			_, err := v.Upgrade(&lock.KeepRequest{ID: "ONE", Mode: lock.Exclusive})
			return err
		},
		keeps: []string{"T/ONE holds R none", keptOne},
	},
	{
		name: "mark a monitor", prepare: func(v *actor) error { return v.keep("ONE", "R", lock.None) },
		act: func(v *actor) error {
			_, first := v.owner.Acquire(named("R"), lock.Want{Mode: lock.Shared, Activity: 1})
			_, second := v.owner.Acquire(named("R"), lock.Want{Mode: lock.Shared, Activity: 2})
			return errors.Join(first, second)
		},
		keeps: []string{"T/ONE holds R none"},
	},
	{name: "drop one", prepare: keepTwo, act: func(v *actor) error { return v.Drop("TWO") }, keeps: []string{keptOne + "," + keptTwo, keptOne}},
	{
		name: "drop the last", prepare: func(v *actor) error { return v.keep("ONE", "R", lock.Exclusive) },
		act: func(v *actor) error { return v.Drop("ONE") }, keeps: []string{keptOne, ""},
	},
	{name: "drop all", prepare: keepTwo, act: func(v *actor) error { return v.Drop("") }, keeps: []string{keptOne + "," + keptTwo, ""}},
	{
		name: "leave a terminal", prepare: keepTwo, keeps: []string{keptOne + "," + keptTwo},
		act: func(v *actor) error { return v.SetTerminal(lock.TerminalNamed("U")) },
	},
	{
		name: "expire", meanwhile: bWants(lock.Exclusive), holds: []string{"B holds R exclusive"},
		prepare: func(v *actor) error {
			v.profile.KeepTimeout = 0
			return errors.Join(keepTwo(v), v.SetTerminal(0))
		},
		act: func(v *actor) error { return v.try(longName, lock.Exclusive) },
	},
	{
		name: "cancel", before: holdX, holds: []string{"A holds R exclusive"},
		prepare: func(v *actor) error { v.queueFor("R", lock.Shared); return nil },
		act:     func(v *actor) error { return v.Cancel(v.id) },
	},
}
