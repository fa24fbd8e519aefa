package cicsenq_test

import (
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

type contents map[string][]string

var (
	// unitOfWork changes, makes and deletes a queue, in the words of queue_killed.c.
	unitOfWork = []string{"=KEPT", "+KEPT", "+MADE", "-GONE"}
	before     = contents{"KEPT": {"added"}, "MADE": nil, "GONE": {"added"}}
	after      = contents{"KEPT": {"rewritten", "added"}, "MADE": {"added"}, "GONE": nil}
)

const killed = 128 + 9

func read(a *harness.Actor) contents {
	seen := maps.Clone(before)
	for name := range seen {
		seen[name] = a.QueueItems(name)
	}
	return seen
}

// killAtEachStep kills a program that runs commands at its first system call,
// then at its second, and so on until it gets through. It does so once with a
// bystander that has the queues open, and once alone, when SQLite must recover its log.
func killAtEachStep(t *testing.T, prepare func(*harness.Space), commands []string, check func(t *testing.T, returned []string, seen contents)) {
	t.Parallel()
	program := harness.CompileC(t, "testdata/queue_killed.c", "-ldl")
	for _, company := range []string{"alone", "with a bystander"} {
		t.Run(company, func(t *testing.T) {
			t.Parallel()
			s := harness.NewSpace(t).With("LEGACYLOCK_TS_RECOVERABLE=*")
			reader := s.Actor("reader")
			for step := 1; ; step++ {
				playOn(reader, "DELETEQ KEPT", "DELETEQ MADE", "DELETEQ GONE", "SYNC", "WRITEQ KEPT", "WRITEQ GONE", "SYNC")
				if company == "alone" {
					reader.Call("LLENDTASK")
				}
				prepare(s)
				victim := s.Run(program, append([]string{strconv.Itoa(step)}, commands...)...)
				check(t, strings.Fields(victim.Stdout()), read(reader))
				if victim.Wait() != killed {
					victim.Succeed()
					require.Greater(t, step, 20, "the program's system calls were not intercepted")
					break
				}
			}
			reader.Exit(0)
			requireTidy(t, s)
			s.Check()
		})
	}
}

// playOn makes calls whose outcome shows in what is read later.
func playOn(a *harness.Actor, commands ...string) {
	for _, command := range commands {
		if verb, queue, named := strings.Cut(command, " "); named {
			a.Call("CICS"+verb, harness.NewEIB(), harness.Text(queue, 16), []byte("added"), harness.Half(5))
		} else {
			a.Call("CICS"+verb, harness.NewEIB())
		}
	}
}

func nothing(*harness.Space) {}

func TestQueueKilledBeforeItsSyncpoint(t *testing.T) {
	killAtEachStep(t, nothing, append(unitOfWork, "rollback"), func(t *testing.T, _ []string, seen contents) {
		require.Equal(t, before, seen)
	})
}

func TestQueueKilledAroundItsSyncpoint(t *testing.T) {
	killAtEachStep(t, nothing, append(unitOfWork, "commit"), func(t *testing.T, returned []string, seen contents) {
		switch {
		case slices.Contains(returned, "commit"):
			require.Equal(t, after, seen)
		case len(returned) < len(unitOfWork):
			require.Equal(t, before, seen)
		default:
			require.Contains(t, []contents{before, after}, seen)
		}
	})
}

func TestQueueKilledWhileBackingOutTheDead(t *testing.T) {
	leaveUnsettled := func(s *harness.Space) {
		dead := s.Actor("dead")
		dead.Call("CICSWRITEQ", harness.NewEIB(), harness.Text("KEPT", 16), []byte("x"), harness.Half(1), harness.Half(1), harness.Flag(true))
		playOn(dead, "WRITEQ KEPT", "WRITEQ MADE", "DELETEQ GONE")
		require.Equal(s.T, []string{"x", "added"}, dead.QueueItems("KEPT"))
		dead.Kill()
	}
	for name, commands := range map[string][]string{"reader": {"?GONE"}, "writer": {"+GONE", "rollback"}} {
		t.Run(name, func(t *testing.T) {
			killAtEachStep(t, leaveUnsettled, commands, func(t *testing.T, _ []string, seen contents) { require.Equal(t, before, seen) })
		})
	}
}

func TestQueueKilledWhileMakingTheStore(t *testing.T) {
	t.Parallel()
	program := harness.CompileC(t, "testdata/queue_killed.c", "-ldl")
	for step := 1; ; step++ {
		s := harness.NewSpace(t).With("LEGACYLOCK_TS_RECOVERABLE=*")
		victim := s.Run(program, strconv.Itoa(step), "+MADE")
		if victim.Stdout() != "" {
			require.Greater(t, step, 20, "the program's system calls were not intercepted")
			return
		}
		require.Equal(t, killed, victim.Wait(), victim.Stderr())
		s.Play("a: WRITEQ MADE first -> NORMAL item=1")
	}
}
