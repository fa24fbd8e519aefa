package postgres_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
	"github.com/legacylock/legacylock/internal/lock"
)

func begin(t *testing.T, space lock.Space, profile lock.Profile) lock.Session {
	t.Helper()
	session, err := space.Begin(profile)
	require.NoError(t, err)
	t.Cleanup(func() { _ = session.End() })
	return session
}

func randomMode(random *rand.Rand) lock.Mode { return lock.Mode(1 + random.IntN(5)) }

// randomQueue need not be one that could come about: the rules must agree on any.
func randomQueue(random *rand.Rand, tasks []lock.TaskID) (q lock.Queue) {
	claim := func(task lock.TaskID) lock.Claim {
		// Weak modes are the commoner, or nearly every waiter would be blocked by a holder.
		mode := min(randomMode(random), randomMode(random))
		return lock.Claim{Task: task, Terminal: lock.Terminal(task % 3), Owner: lock.OwnerID(random.IntN(2)), Mode: mode}
	}
	for range random.IntN(3) {
		q.Add(claim(tasks[random.IntN(len(tasks))]))
	}
	for range random.IntN(3) {
		q.Add(lock.Claim{Terminal: lock.Terminal(1 + random.IntN(2)), Mode: lock.Mode(random.IntN(5))})
	}
	for ticket, n := range random.Perm(len(tasks)) {
		waiter := claim(tasks[n])
		waiter.Ticket, waiter.Mode = uint64(ticket+1), randomMode(random)
		q.Add(waiter)
	}
	return q
}

// inserts stores a queue under hash 7, beside a lock on another resource that has the same hash.
func inserts(q *lock.Queue) string {
	var sql strings.Builder
	sql.WriteString(`insert into keeps values (9, now(), 7, 5, 0, 0, false, 'x', 'other', '');`)
	for n, c := range q.Held {
		if c.Task == 0 {
			fmt.Fprintf(&sql, `insert into keeps values (%d, now(), 7, %d, 0, 0, false, '%d', 'r', '');`, c.Terminal, c.Mode, n)
		} else {
			fmt.Fprintf(&sql, `insert into holds values (%d, 0, now(), 7, %d, %d, 'r', '');`, c.Task, c.Owner, c.Mode)
		}
	}
	for _, c := range q.Waiters {
		fmt.Fprintf(&sql, `insert into waits values (%d, %d, now(), %[2]d, %d, 7, %d, %d, 0, false, 'r', '');`, c.Task, c.Ticket, c.Terminal, c.Owner, c.Mode)
	}
	return sql.String()
}

func TestTheServersRulesAreTheCores(t *testing.T) {
	t.Parallel()
	server := harness.SharedServer(t)
	space := server.NewSpace(t)
	ask := func(sql string) string { return server.Ask(t, `set local search_path = `+space.Schema()+`;`+sql) }
	var tasks []lock.TaskID
	for locks := space.Backend().Locks; len(tasks) < 6; {
		tasks = append(tasks, begin(t, locks, lock.Profile{}).ID())
	}
	random := rand.New(rand.NewPCG(7, 1))
	passedOthers := 0
	for range 1500 {
		q := randomQueue(random, tasks)
		load := `delete from holds; delete from keeps; delete from waits;` + inserts(&q)
		var want []string
		for n := range q.Waiters {
			switch first := q.FirstBlocker(n); {
			case first == nil:
				want = append(want, "none")
			case first.Waiting():
				want = append(want, fmt.Sprint(first.Task))
			default:
				want = append(want, "holder")
			}
		}
		require.Equal(t, strings.Join(want, " "), ask(load+`
			select string_agg(case b.queued when true then b.task::text when false then 'holder' else 'none' end, ' ' order by ticket)
			from waits w, first_blocker(w) b`), load)

		want = nil
		for _, granted := range q.Grant() {
			if want = append(want, fmt.Sprint(granted.Task)); len(q.Waiters) > 0 && q.Waiters[0].Ticket == 1 {
				passedOthers++
			}
		}
		require.Equal(t, strings.Join(want, " "), ask(`select settle(7); select string_agg(task::text, ' ' order by ref) from holds where ref > 0`), load)
	}
	require.Greater(t, passedOthers, 100, "too few queues in which a waiter goes ahead of the first")

	for a := lock.None; a <= lock.Exclusive; a++ {
		for b := lock.None; b <= lock.Exclusive; b++ {
			require.Equal(t, fmt.Sprint(int(a.Join(b)), a.Conflicts(b)), ask(fmt.Sprintf(`select covering(%d, %d) || ' ' || is_among(%[2]d, keeps_out(%[1]d))`, a, b)))
		}
	}
}
