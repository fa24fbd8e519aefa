package lock

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var modes = []Mode{IntentShared, IntentExclusive, Shared, SharedIntentExclusive, Exclusive}

func TestConflictTable(t *testing.T) {
	for i, row := range []string{"....X", "..XXX", ".X.XX", ".XXXX", "XXXXX"} {
		assert.False(t, modes[i].Conflicts(None) || None.Conflicts(modes[i]))
		for j, cell := range row {
			assert.Equal(t, cell == 'X', modes[i].Conflicts(modes[j]), "%v and %v", modes[i], modes[j])
		}
	}
}

func TestJoinKeepsOutJustWhatEitherDoes(t *testing.T) {
	for _, a := range append(modes, None) {
		for _, b := range append(modes, None) {
			for _, other := range modes {
				assert.Equal(t, a.Conflicts(other) || b.Conflicts(other), a.Join(b).Conflicts(other), "%v joined with %v, against %v", a, b, other)
			}
		}
	}
}

// claims reads words such as "1S" (task 1, shared), "1bX" (its other owner),
// "2X@T" (on terminal T) and "0S@T" (terminal T itself).
func claims(text string, waiting bool) (list []Claim) {
	named := map[string]Mode{"IS": IntentShared, "IX": IntentExclusive, "S": Shared, "SIX": SharedIntentExclusive, "X": Exclusive}
	for n, word := range strings.Fields(text) {
		word, terminal, _ := strings.Cut(word, "@")
		mode, otherOwner := strings.CutPrefix(word[1:], "b")
		c := Claim{Task: TaskID(word[0] - '0'), Terminal: TerminalNamed(terminal), Mode: named[mode]}
		if otherOwner {
			c.Owner = 1
		}
		if waiting {
			c.Ticket = uint64(n + 1)
		}
		list = append(list, c)
	}
	return list
}

func TestGrantRules(t *testing.T) {
	for _, c := range []struct {
		name, held, waiting string
		granted             []TaskID
	}{
		{"compatible waiters go together", "", "1S 2S 3X 4S", []TaskID{1, 2}},
		{"a reader does not pass a writer", "1S", "2X 3S", nil},
		{"a waiter passes those it does not conflict with", "1IX", "2S 3IS", []TaskID{3}},
		{"an owner does not block itself", "1S", "1X", []TaskID{1}},
		{"a task's other owner does", "1S", "1bX", nil},
		{"a conversion goes ahead of those it blocks", "1S", "2X 1X", []TaskID{1}},
		{"and of those behind them", "1S", "2X 3S 1X", []TaskID{1}},
		{"so does another owner of the task", "1S", "2X 1bS", []TaskID{1}},
		{"but not ahead of a waiter that it does not block", "1IS 2IX", "3S 1IX", nil},
		{"a terminal does not block its own tasks", "0X@T", "1X@T", []TaskID{1}},
		{"it blocks other terminals' tasks", "0S@T", "1X@U", nil},
		{"and tasks with no terminal", "0S@T", "1X", nil},
		{"a task goes ahead of those its terminal blocks", "0S@T", "1X@U 2S 3X@T", []TaskID{3}},
		{"but not ahead of its own terminal's waiters", "0S@T 4S", "1X@U 2X@T 3S@T", nil},
		{"a task's lock blocks its terminal's other tasks", "1S@T", "2X@T", nil},
	} {
		t.Run(c.name, func(t *testing.T) {
			q := Queue{Held: claims(c.held, false), Waiters: claims(c.waiting, true)}
			var granted []TaskID
			for _, claim := range q.Grant() {
				granted = append(granted, claim.Task)
			}
			require.Equal(t, c.granted, granted)
			require.True(t, q.Compatible())
			for n := range q.Waiters {
				require.NotEmpty(t, slices.Collect(q.Blockers(n)))
			}
		})
	}
}

func TestCompatibleSeesConflicts(t *testing.T) {
	for _, held := range []string{"1S 2X", "1S 1bX", "0S@T 0X@U"} {
		assert.False(t, (&Queue{Held: claims(held, false)}).Compatible(), held)
	}
}
