package shm

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/lock"
)

// torturing reports whether this is the long form of the tests.
func torturing() bool { return os.Getenv("TORTURE") != "" }

// newProcess opens the space in dir. Each Space has a life of its own, as a process does.
func newProcess(t testing.TB, dir string) *Space {
	s, err := Create(dir)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, s.Close()) })
	return s
}

// actor is a task with one owner.
type actor struct {
	*session
	owner *lock.Owner[bool]
}

func newActor(s *Space, name, terminal string) (*actor, error) {
	begun, err := s.Begin(lock.Profile{Program: name, Terminal: lock.TerminalNamed(terminal), WaitLimit: lock.Forever, KeepTimeout: lock.Forever})
	if err != nil {
		return nil, err
	}
	return &actor{begun.(*session), lock.NewOwner[bool](lock.NewTask(begun))}, nil
}

func begin(t testing.TB, s *Space, name, terminal string) *actor {
	a, err := newActor(s, name, terminal)
	require.NoError(t, err)
	return a
}

func named(name string) *lock.Resource { return &lock.Resource{Kind: 1, Name: []byte(name)} }

func (a *actor) try(name string, mode lock.Mode) error {
	_, err := a.owner.Acquire(named(name), lock.Want{Mode: mode})
	return err
}

func (a *actor) get(name string, mode lock.Mode) error {
	_, err := a.owner.Acquire(named(name), lock.Want{Mode: mode, Wait: true})
	return err
}

func holdX(a *actor) error { return a.try("R", lock.Exclusive) }
func holdS(a *actor) error { return a.try("R", lock.Shared) }

var longName = "LONGNAME" + strings.Repeat("-", 150)

func (a *actor) lower(name string, mode lock.Mode) error {
	return a.owner.Lower(a.owner.Find(named(name)), mode)
}

func (a *actor) keep(id, name string, mode lock.Mode) error {
	return a.Keep(&lock.KeepRequest{ID: id, Owner: a.owner.ID(), Resource: *named(name), Mode: mode})
}

// queueFor joins a queue, and returns the rest of the wait for the test to run when it likes.
func (a *actor) queueFor(name string, mode lock.Mode) (finish func() error) {
	request := &lock.Request{Owner: a.owner.ID(), Resource: *named(name), Hash: named(name).Hash(), Mode: mode, Wait: true}
	must(a.fill(&a.pool, a.holder, cellsFor(&request.Resource)))
	r, c := a.newClaim(&a.pool, a.holder, uint64(request.Owner), request)
	a.latch(request.Hash)
	a.enqueue(r, c)
	return func() error { return a.guarded(func() error { return a.await(request, r, unknown) }) }
}

// listing returns a sorted line for each entry, such as "A holds R exclusive".
func listing(t testing.TB, s *Space) (lines []string) {
	require.NoError(t, s.Scan(func(e *lock.Entry) {
		verb := "holds"
		if e.Claim.Waiting() {
			verb = "wants"
		}
		who := cmp.Or(e.Party.Program, e.Party.Terminal.String()+"/"+e.KeepID)
		lines = append(lines, fmt.Sprintf("%s %s %.8s %v", who, verb, e.Resource.Name, e.Claim.Mode))
	}))
	slices.Sort(lines)
	return lines
}

// requireEmpty is for a space in which every task has ended or died.
func requireEmpty(t testing.TB, s *Space) {
	require.NoError(t, s.Check())
	stats, err := s.Stats()
	require.NoError(t, err)
	require.Zero(t, stats.BytesUsed, "table space has leaked")
	require.False(t, slices.ContainsFunc(s.usedSlots(), func(sl slot) bool { return sl.life != 0 }), "a slot has leaked")
}
