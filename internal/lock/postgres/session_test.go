package postgres_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/record/postgres"
)

func patient(terminal lock.Terminal) lock.Profile {
	return lock.Profile{Terminal: terminal, WaitLimit: lock.Forever, KeepTimeout: lock.Forever}
}

func named(name string) *lock.Resource {
	return &lock.Resource{Kind: 200, Name: []byte(name), Label: "of " + name}
}

func listing(t *testing.T, space lock.Space) (lines []string) {
	require.NoError(t, space.Scan(func(e *lock.Entry) {
		lines = append(lines, fmt.Sprintf("%q %q %v %q %v %q", e.Resource.Name, e.Resource.Label, e.Claim.Mode, e.Party.Program, e.Party.Terminal, e.KeepID))
	}))
	slices.Sort(lines)
	return lines
}

// history makes random calls that do not wait, and returns all that could be seen of them.
func history(t *testing.T, space lock.Space) (seen []string) {
	type player struct {
		*lock.Task
		owners [2]*lock.Owner[int]
	}
	var players [4]*player
	names := []string{"", "a", "\x00'\xff", strings.Repeat("long", lock.MaxName/4)}
	random := rand.New(rand.NewPCG(7, 2))
	for range 1500 {
		n := random.IntN(len(players))
		if players[n] == nil {
			profile := patient(lock.Terminal(random.IntN(3)) << 63 >> random.IntN(2))
			profile.Program = fmt.Sprint("P\xfe", n)
			task := lock.NewTask(begin(t, space, profile))
			players[n] = &player{task, [2]*lock.Owner[int]{lock.NewOwner[int](task), lock.NewOwner[int](task)}}
		}
		p, r := players[n], named(names[random.IntN(len(names))])
		owner := p.owners[random.IntN(2)]
		keep := &lock.KeepRequest{ID: fmt.Sprint(random.IntN(2)), Owner: owner.ID(), Resource: *r, Mode: lock.Mode(random.IntN(9) % 6), Tag: random.Uint32()}
		var kept lock.Kept
		var err error
		switch verb, hold := random.IntN(20), owner.Find(r); {
		case verb < 6:
			_, err = owner.Acquire(r, lock.Want{Mode: randomMode(random), Activity: 1 << random.IntN(6) >> 1})
		case verb < 9 && hold != nil:
			err = owner.Lower(hold, lock.Mode(random.IntN(2)))
		case verb < 10:
			err = owner.ReleaseAll()
		case verb < 12:
			err = p.Keep(keep)
		case verb < 14:
			kept, err = p.Upgrade(keep)
		case verb < 16:
			kept, err = p.Kept(keep.ID)
		case verb < 17:
			err = p.Drop(keep.ID[:random.IntN(2)])
		case verb < 18:
			err = space.Drop(1<<63, keep.ID)
		case verb < 19:
			err = p.SetTerminal(lock.Terminal(random.IntN(3)) << 62)
		default:
			players[n], err = nil, p.End()
		}
		seen = append(seen, fmt.Sprint(kept, err, listing(t, space)))
	}
	stats, err := space.Stats()
	require.NoError(t, errors.Join(err, space.Check()))
	return append(seen, fmt.Sprint(stats.Grants, stats.Waits, stats.Tasks, stats.DeadCleared))
}

func TestEveryCallDoesWhatItDoesOnOneHost(t *testing.T) {
	t.Parallel()
	want, got := history(t, harness.NewSpace(t).Backend().Locks), history(t, harness.NewPostgresSpace(t).Backend().Locks)
	for step := range want {
		require.Equal(t, want[step], got[step], "step %d", step)
	}
}

// Tasks lock in any order, keep and die. A deadlock that was missed hangs the
// test, and latches taken out of order make the server refuse a statement.
func TestACrowdKeepsEveryRule(t *testing.T) {
	t.Parallel()
	space := harness.NewPostgresSpace(t).Backend().Locks
	var inside [4]atomic.Int32
	var deadlocks, deaths atomic.Uint64
	round := func(random *rand.Rand, terminal lock.Terminal) error {
		session, err := space.Begin(patient(terminal))
		if err != nil {
			return err
		}
		defer func() { _ = session.End() }()
		owner := lock.NewOwner[int](lock.NewTask(session))
		var mine []int
		for _, n := range random.Perm(len(inside))[:2] {
			if _, err = owner.Acquire(named(fmt.Sprint(n)), lock.Want{Mode: lock.Exclusive, Wait: true}); err != nil {
				break
			}
			assert.EqualValues(t, 1, inside[n].Add(1), "two tasks hold one lock")
			mine = append(mine, n)
		}
		if err == nil {
			err = session.Keep(&lock.KeepRequest{ID: "K", Owner: owner.ID(), Resource: *named(fmt.Sprint(random.IntN(len(inside)))), Mode: lock.Shared, Wait: true})
		}
		if err == nil {
			err = session.Drop("")
		}
		for _, n := range mine {
			inside[n].Add(-1)
		}
		if errors.Is(err, lock.ErrDeadlock) {
			deadlocks.Add(1)
		} else if err != nil {
			return err
		}
		if random.IntN(8) > 0 {
			return session.End()
		}
		deaths.Add(1)
		conn, err := session.(postgres.Task).Conn()
		conn.Close()
		return err
	}
	var crowd sync.WaitGroup
	for n := range uint64(6) {
		crowd.Go(func() {
			random := rand.New(rand.NewPCG(7, n))
			for range 40 {
				assert.NoError(t, round(random, lock.Terminal(n+1)))
			}
		})
	}
	crowd.Wait()
	var stats lock.Stats
	harness.Await(t, "the dead are gone", func() (gone bool) {
		stats, _ = space.Stats()
		return stats.Tasks == 0
	})
	require.NoError(t, space.Check())
	require.Empty(t, listing(t, space))
	require.Positive(t, deadlocks.Load())
	require.Equal(t, []uint64{deadlocks.Load(), deaths.Load()}, []uint64{stats.Deadlocks, stats.DeadCleared})
}

func TestANewTaskClearsWhatTheDeadAndTheExpiredLeft(t *testing.T) {
	t.Parallel()
	server := harness.SharedServer(t)
	s := server.NewSpace(t)
	space := s.Backend().Locks
	dead := begin(t, space, lock.Profile{Terminal: 1, KeepTimeout: time.Millisecond})
	owner := lock.NewOwner[int](lock.NewTask(dead))
	for n := range 600 {
		_, err := owner.Acquire(named(fmt.Sprint(n)), lock.Want{Mode: lock.Shared})
		require.NoError(t, err)
	}
	require.NoError(t, dead.Keep(&lock.KeepRequest{ID: "K", Resource: *named("kept"), Mode: lock.Shared}))
	conn, err := dead.(postgres.Task).Conn()
	require.NoError(t, err)
	conn.Close()
	rows := fmt.Sprintf(`select (select count(*) from %[1]s.claims) + (select count(*) from %[1]s.tasks) + (select count(*) from %[1]s.terminals)`, s.Schema())
	require.Equal(t, "603", server.Ask(t, rows))
	// This is more than one sweep takes.
	server.Ask(t, fmt.Sprintf(`insert into %s.holds select %d, n, now(), n, 1, 5, int4send(n), '' from generate_series(1, 12000) n`, s.Schema(), dead.ID()))
	harness.Await(t, "no row is left", func() bool {
		require.NoError(t, begin(t, space, patient(0)).End())
		require.NoError(t, space.Check())
		return server.Ask(t, rows) == "0"
	})
}

// The server's own table of locks has room for a few thousand.
func TestATaskHoldsMoreLocksThanTheServerCould(t *testing.T) {
	t.Parallel()
	server := harness.SharedServer(t)
	space := server.NewSpace(t).Backend().Locks
	session := begin(t, space, patient(0))
	owner := lock.NewOwner[int](lock.NewTask(session))
	const count = 5000
	for n := range count {
		_, err := owner.Acquire(named(fmt.Sprint(n)), lock.Want{Mode: lock.Exclusive})
		require.NoError(t, err)
	}
	conn, err := session.(postgres.Task).Conn()
	require.NoError(t, err)
	var advisory int64
	require.NoError(t, conn.Query(`select count(*) from pg_locks where locktype = 'advisory' and pid = pg_backend_pid()`, func(r *link.Row) { advisory = r.Int() }))
	require.EqualValues(t, 1, advisory)
	require.Len(t, listing(t, space), count)
	require.NoError(t, session.End())
	require.NoError(t, space.Check())
	require.Empty(t, listing(t, space))
	require.ErrorIs(t, session.Lost(), lock.ErrLost)
}

func TestTheServerWakesAWaiter(t *testing.T) {
	t.Parallel()
	space := harness.NewPostgresSpace(t).Backend().Locks
	holder, waiter := begin(t, space, patient(0)), begin(t, space, patient(0))
	r := named("r")
	held, err := holder.Acquire(&lock.Request{Resource: *r, Hash: 1, Mode: lock.Exclusive})
	require.NoError(t, err)

	// The wait is queued by hand, so no look of the waiter's can be what ends it.
	conn, err := waiter.(postgres.Task).Conn()
	require.NoError(t, err)
	require.NoError(t, conn.Query(`select acquire($1, 0, 1, 1::bigint << 32, 0, 1, $2, '', 5, 0, true)`, nil, link.Big(waiter.ID()), link.Bytes("\xc8r")))
	notified, err := conn.Sleep(0)
	require.NoError(t, err)
	require.False(t, notified)
	require.NoError(t, holder.Release(held))
	notified, err = conn.Sleep(harness.Deadline)
	require.NoError(t, err)
	require.True(t, notified)
}

func TestCheckSeesDamage(t *testing.T) {
	t.Parallel()
	server := harness.SharedServer(t)
	for damage, says := range map[string]string{
		`insert into holds select task, ref + 1, since, hash, owner + 1, mode, resource, label from holds`:              "conflicting",
		`insert into waits select task, ref + 1, since, 1, 0, hash, owner, mode, 0, false, 'another', label from holds`: "nothing in its way",
		`delete from tasks`: "no task",
	} {
		s := server.NewSpace(t)
		space := s.Backend().Locks
		_, err := begin(t, space, patient(0)).Acquire(&lock.Request{Resource: *named("r"), Mode: lock.Exclusive})
		require.NoError(t, errors.Join(err, space.Check()))
		server.Ask(t, `set local search_path = `+s.Schema()+`;`+damage)
		require.ErrorContains(t, space.Check(), says)
	}
}

// The holder's release races each request. If one slipped past a waiter, that would have no blocker.
func TestAQuietReleaseNeverSlipsPastAWaiter(t *testing.T) {
	t.Parallel()
	space := harness.NewPostgresSpace(t).Backend().Locks
	var both sync.WaitGroup
	for range 2 {
		session := begin(t, space, patient(0))
		both.Go(func() {
			for range 1000 {
				held, err := session.Acquire(&lock.Request{Resource: *named("r"), Mode: lock.Exclusive, Wait: true})
				if !assert.NoError(t, err) || !assert.NoError(t, session.Release(held)) {
					return
				}
			}
		})
	}
	both.Wait()
	require.NoError(t, space.Check())
}
