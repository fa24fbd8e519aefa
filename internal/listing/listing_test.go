package listing

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
)

var noon = time.Date(2026, 12, 20, 12, 0, 0, 0, time.UTC)

type entries []lock.Entry

// Scan uses its entry and name again, as a back end does.
func (list entries) Scan(visit func(*lock.Entry)) error {
	var name []byte
	for _, e := range list {
		name = append(name[:0], e.Resource.Name...)
		e.Resource.Name = name
		visit(&e)
	}
	return nil
}

func claim(task int, name string, mode lock.Mode, ticket int) lock.Entry {
	id := lock.TaskID(task)
	return lock.Entry{
		Resource: lock.Resource{Kind: resource.ENQ, Name: []byte(name)},
		Claim:    lock.Claim{Task: id, Owner: 1, Mode: mode, Ticket: uint64(ticket)},
		Party:    lock.Party{Task: id, Program: fmt.Sprint("P", task), Process: 100 + task}, Since: noon.Add(-time.Minute),
	}
}

func kept(terminal, id, name string, mode lock.Mode) lock.Entry {
	e := claim(0, name, mode, 0)
	e.Party, e.KeepID = lock.Party{Terminal: lock.TerminalNamed(terminal)}, id
	e.Claim.Terminal = e.Party.Terminal
	return e
}

func take(t *testing.T, list entries, filter Filter) *Listing {
	l, err := Take(list, filter, func() time.Time { return noon })
	require.NoError(t, err)
	return l
}

// shape gives each row as its depth, task, state and name. A cause is starred.
func shape(l *Listing) (rows []string) {
	for r := range l.rows(l.quiet.ordered) {
		rows = append(rows, fmt.Sprintf("%s%d %s %s%s", strings.Repeat(">", r.depth), r.Party.Task, stateOf(r.Entry), r.Resource.Name, map[bool]string{true: "*"}[r.cause]))
	}
	return rows
}

func TestTrees(t *testing.T) {
	const S, X = lock.Shared, lock.Exclusive
	for name, c := range map[string]struct {
		list   entries
		filter Filter
		want   []string
	}{
		"a writer is under each reader, and what it blocks is drawn once": {
			list: entries{claim(1, "A", S, 0), claim(2, "A", S, 0), claim(3, "A", X, 1), claim(3, "B", X, 0), claim(4, "B", X, 2)},
			want: []string{"1 holds A*", ">3 waits A", ">>3 holds B", ">>>4 waits B", "2 holds A*", ">3 waits A"},
		},
		"a reader is in line behind a writer": {
			list: entries{claim(3, "A", S, 2), claim(2, "A", X, 1), claim(1, "A", S, 0)},
			want: []string{"1 holds A*", ">2 waits A", ">>3 waits A"},
		},
		"a holder that is in nobody's way is not blamed": {
			list: entries{claim(1, "A", lock.IntentShared, 0), claim(2, "A", lock.IntentExclusive, 0), claim(3, "A", S, 1)},
			want: []string{"2 holds A*", ">3 waits A", "1 holds A"},
		},
		"a conversion does not block itself": {
			list: entries{claim(1, "A", S, 0), claim(2, "A", S, 0), claim(1, "A", X, 1)}, filter: Filter{Waits: true},
			want: []string{"2 holds A*", ">1 waits A"},
		},
		"the longest wait comes first": {
			list: entries{claim(1, "A", X, 0), claim(2, "A", X, 9), claim(3, "B", X, 0), claim(4, "B", X, 5), claim(1, "0", X, 0)},
			want: []string{"3 holds B*", ">4 waits B", "1 holds A*", ">2 waits A", "1 holds 0"},
		},
		"a cycle that is not yet broken": {
			list: entries{claim(1, "A", X, 0), claim(2, "B", X, 0), claim(1, "B", X, 2), claim(2, "A", X, 3), claim(2, "C", X, 0), claim(3, "C", X, 1)},
			want: []string{"2 holds B", ">1 waits B", ">>1 holds A", ">>>2 waits A", ">>>>2 holds C", ">>>>>3 waits C"},
		},
		"a wait whose holder went during the scan": {list: entries{claim(1, "A", X, 1)}, want: []string{"1 waits A"}},
		"a terminal blocks, and its monitor does not": {
			list: entries{kept("T1", "M", "A", lock.None), kept("T2", "K", "A", X), claim(1, "A", S, 1)},
			want: []string{"0 holds A*", ">1 waits A", "0 monitors A"},
		},
		"a filter keeps the blocker, but not its other waiters": {
			list: entries{claim(1, "A", X, 0), claim(2, "A", X, 1), claim(3, "A", X, 2)}, filter: Filter{Task: 3},
			want: []string{"1 holds A*", ">3 waits A"},
		},
		"a filter finds a longterm id": {
			list: entries{kept("T1", "EDIT", "A", X), kept("T1", "VIEW", "B", S)}, filter: Filter{Text: "edi"}, want: []string{"0 holds A"},
		},
	} {
		require.Equal(t, c.want, shape(take(t, c.list, c.filter)), name)
	}
}

func TestEveryEntryIsListedWhateverTheWaits(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		var list entries
		want := map[string]bool{}
		for task := 1; task <= 5; task++ {
			for _, name := range []string{"A", "B", "C"} {
				if random.IntN(3) == 0 {
					list = append(list, claim(task, name, lock.Mode(1+random.IntN(5)), 0))
				}
			}
			if random.IntN(3) > 0 {
				list = append(list, claim(task, string(rune('A'+random.IntN(3))), lock.Mode(1+random.IntN(5)), random.IntN(100)*8+task))
			}
		}
		for _, e := range list {
			want[fmt.Sprintf("%d %s %s", e.Party.Task, stateOf(&e), e.Resource.Name)] = true
		}
		rows, got := shape(take(t, list, Filter{})), map[string]bool{}
		for _, r := range rows {
			got[strings.Trim(r, ">*")] = true
		}
		require.Equal(t, want, got)
		random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
		require.Equal(t, rows, shape(take(t, list, Filter{})), "the order of the scan shows")
	}
}

func TestManyRunsMergeInOrder(t *testing.T) {
	var list entries
	for _, n := range rand.New(rand.NewPCG(3, 4)).Perm(3*runLength + 5) {
		e := claim(1+n%7, fmt.Sprint(n), lock.Exclusive, 0)
		e.Resource.Label, e.KeepID = fmt.Sprint("label", n), fmt.Sprint("id", n)
		list = append(list, e)
	}
	var names []string
	l := take(t, append(list, claim(9, "77", lock.Shared, 1)), Filter{})
	for r := range l.rows(l.quiet.ordered) {
		name := string(r.Resource.Name)
		if names = append(names, name); !r.Claim.Waiting() {
			require.Equal(t, "label"+name+" id"+name, r.Resource.Label+" "+r.KeepID)
		}
	}
	require.Equal(t, []string{"77", "77"}, names[:2])
	require.True(t, slices.IsSorted(names[2:]))
	require.Len(t, slices.Compact(names), len(list))
}

func sample() entries {
	holder, waiter := kept("T042", "EDIT", "A", lock.Exclusive), claim(7, "A", lock.Shared, 1)
	holder.Since = noon.Add(-26 * time.Hour)
	waiter.Party.Host, waiter.Party.Program, waiter.Party.Terminal = "app2", "LÖHNE", lock.TerminalNamed("T7")
	early := claim(8, "B", lock.Exclusive, 0)
	early.Since = noon.Add(time.Hour)
	return entries{holder, waiter, early}
}

func TestText(t *testing.T) {
	var out bytes.Buffer
	require.NoError(t, take(t, sample(), Filter{}).WriteText(&out, Screen{}))
	require.Equal(t, `PROGRAM     HOST  PID  TERMINAL  TASK  AGE    STATE  MODE       RESOURCE
(terminal)  -     -    T042      -     1d02h  holds  exclusive  ENQ "A", longterm id "EDIT"
\_ LÖHNE    app2  107  T7        7     1m00s  waits  shared     ENQ "A"
P8          -     108  -         8     0s     holds  exclusive  ENQ "B"
`, out.String())
}

// Scripts are written against these fields.
func TestJSON(t *testing.T) {
	var out bytes.Buffer
	require.NoError(t, take(t, sample(), Filter{Waits: true}).WriteJSON(&out))
	require.JSONEq(t, `{"time": "2026-12-20T12:00:00Z", "locks": [
		{"system": "cics", "resource": "ENQ \"A\"", "key": "0141", "task": "7", "program": "LÖHNE", "host": "app2", "pid": 107, "terminal": "T7",
		 "state": "waits", "mode": "shared", "since": "2026-12-20T11:59:00Z", "age_seconds": 60,
		 "blocked_by": [{"terminal": "T042", "state": "holds", "mode": "exclusive", "longterm_id": "EDIT"}]},
		{"system": "cics", "resource": "ENQ \"A\"", "key": "0141", "terminal": "T042", "state": "holds", "mode": "exclusive", "longterm_id": "EDIT",
		 "since": "2026-12-19T10:00:00Z", "age_seconds": 93600}]}`, out.String())

	out.Reset()
	require.NoError(t, take(t, nil, Filter{}).WriteJSON(&out))
	var empty map[string]json.RawMessage
	require.NoError(t, json.Unmarshal(out.Bytes(), &empty))
	require.JSONEq(t, "[]", string(empty["locks"]))
}
