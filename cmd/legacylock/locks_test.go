package main_test

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

func beginEnq(a *harness.Actor, name string) {
	a.BeginArgs("legacylock_enq", a.Ref([]byte(name)), harness.Value(len(name)), harness.Value(0))
}

func holdEnq(t *testing.T, a *harness.Actor, names ...string) *harness.Actor {
	for _, name := range names {
		beginEnq(a, name)
		require.Zero(t, a.Return())
	}
	return a
}

func awaitEnq(t *testing.T, a *harness.Actor, name string) *harness.Actor {
	beginEnq(a, name)
	require.True(t, a.Waits())
	return a
}

// hangInChain has REPORT wait for POSTING, which waits for PAYRUN.
func hangInChain(t *testing.T, s *harness.Space) (payrun, posting, report *harness.Actor) {
	payrun = holdEnq(t, s.Actor("payrun"), "LEDGER", "AUDIT")
	posting = awaitEnq(t, holdEnq(t, s.With("LEGACYLOCK_TERMINAL=T042").Actor("posting"), "ORDERS"), "LEDGER")
	return payrun, posting, awaitEnq(t, s.Actor("report"), "ORDERS")
}

// outline returns a listing's rows without the columns that differ from run to run.
func outline(listing string) string {
	_, rows, _ := strings.Cut(listing, "\n")
	rows = regexp.MustCompile(`(?m)^( *(?:\\_ )?\S+) .*? (holds|waits|monitors) +`).ReplaceAllString(rows, "$1 $2 ")
	return regexp.MustCompile(`(\S)  +`).ReplaceAllString(rows, "$1 ")
}

type listedLock struct {
	Resource, Task, Program, Terminal, State string
	PID                                      int
	BlockedBy                                []listedLock `json:"blocked_by"`
}

func listLocks(t *testing.T, s *harness.Space, args ...string) []listedLock {
	var listing struct{ Locks []listedLock }
	require.NoError(t, json.Unmarshal([]byte(s.Tool(append([]string{"locks", "--json"}, args...)...).Succeed()), &listing))
	return listing.Locks
}

func TestLocksNamesTheCauseOfAHang(t *testing.T) {
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		payrun, posting, _ := hangInChain(t, s)
		holdEnq(t, s.Actor("killed"), "GONE").Kill()
		harness.Await(t, "the dead holder is not listed", func() bool { return len(listLocks(t, s, "GONE")) == 0 })
		payrun.Stop()

		const chain = `PAYRUN holds exclusive ENQ "LEDGER"
\_ POSTING waits exclusive ENQ "LEDGER"
  \_ POSTING holds exclusive ENQ "ORDERS"
    \_ REPORT waits exclusive ENQ "ORDERS"
`
		const audit = `PAYRUN holds exclusive ENQ "AUDIT"` + "\n"
		all := s.Tool("locks").Succeed()
		require.Equal(t, chain+audit, outline(all))
		require.Regexp(t, fmt.Sprintf(`POSTING .* %d +T042 +\d+ +\w+s +waits`, posting.PID()), all)

		waits := listLocks(t, s, "--waits")
		require.Len(t, waits, 4)
		require.Equal(t, []listedLock{{Task: waits[2].Task, Program: "PAYRUN", PID: payrun.PID(), State: "holds"}}, waits[0].BlockedBy)

		for filter, want := range map[string]string{
			"--waits": chain, "--program report": chain, "--terminal T042": chain, "--task " + waits[0].Task: chain,
			fmt.Sprint("--pid ", payrun.PID()): chain + audit, "audit": audit, "--system cics": chain + audit,
			"--system ksam": "", "--older-than 1h": "", "--host elsewhere": "", "audit --waits": "",
		} {
			require.Equal(t, want, outline(s.Tool(append([]string{"locks"}, strings.Fields(filter)...)...).Succeed()), filter)
		}
	})
}

func TestCancelEndsAWaitAndTakesNoLock(t *testing.T) {
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		_, posting, report := hangInChain(t, s)
		waits := listLocks(t, s, "--waits")
		refused := s.Tool("cancel", waits[0].BlockedBy[0].Task)
		require.Equal(t, 1, refused.Wait())
		require.Contains(t, refused.Stderr(), "is not waiting")

		require.Regexp(t, `^cancelled the wait of task \d+: POSTING \(.*\) for ENQ "LEDGER"\n$`, s.Tool("cancel", waits[0].Task).Succeed())
		require.Equal(t, 16, posting.Wait())
		require.Regexp(t, "abend AKCS.*an operator cancelled the wait", posting.Stderr())
		require.Zero(t, report.Return())
		require.Len(t, listLocks(t, s, "--program", "PAYRUN"), 2)
	})
}

func TestNoNameReachesTheTerminalOrGraphvizRaw(t *testing.T) {
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		const name = "\x1b[2J\"];x[\\N&lt;\n\xff\u202e"
		s = s.With("LEGACYLOCK_TERMINAL=\x1b\a\"")
		holdEnq(t, s.Actor("\x1b[1m\"\\"), name)
		awaitEnq(t, s.Actor("b"), name)
		for _, form := range []string{"--waits", "--json", "--dot"} {
			require.Regexp(t, `^[ -~\n\t]+$`, s.Tool("locks", form).Succeed())
		}
		const described = `ENQ "\x1b[2J\"];x[\\N&lt;\n\xff\u202e"`
		require.Equal(t, described, listLocks(t, s, "\x1b[2J")[0].Resource)

		type drawn struct {
			Texts []struct{ Text string } `json:"_ldraw_"`
		}
		var graph struct{ Objects, Edges []drawn }
		require.NoError(t, json.Unmarshal([]byte(s.Run("dot", "-Tjson", s.WriteFile("waits.dot", s.Tool("locks", "--dot").Succeed())).Succeed()), &graph))
		require.Len(t, graph.Objects, 2)
		require.Len(t, graph.Edges, 1)
		require.Contains(t, graph.Edges[0].Texts, struct{ Text string }{described})
	})
}

func TestLocksWithAStalledReaderHoldsNobodyUp(t *testing.T) {
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		a, name := s.Actor("a"), func(i int) string { return fmt.Sprintf("%0255d", i) }
		const enoughToFillAPipe = 600
		for i := range enoughToFillAPipe {
			holdEnq(t, a, name(i))
		}
		output, input, err := os.Pipe()
		require.NoError(t, err)
		defer output.Close()
		cmd := exec.Command("sh", "-c", `exec "$0" locks >&3`, harness.Path(t, "build", "legacylock"))
		cmd.ExtraFiles = []*os.File{input}
		tool := s.StartCommand(cmd)
		require.NoError(t, input.Close())
		_, err = output.Read(make([]byte, 1))
		require.NoError(t, err)

		a.Call("LLENDTASK")
		holdEnq(t, s.Actor("b"), name(0), name(enoughToFillAPipe-1))
		s.Check()
		require.False(t, tool.Ended())
	})
}

func TestWatchShowsChanges(t *testing.T) {
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		a := holdEnq(t, s.Actor("a"), "FIRST")
		watch := s.Start(harness.Path(t, "build", "legacylock"), "locks", "--watch", "--interval", "0.05")
		watch.AwaitOutput("FIRST")
		holdEnq(t, a, "SECOND")
		watch.AwaitOutput("SECOND")
		require.NotContains(t, watch.Stdout(), "\x1b")
	})
}

func TestColourAndRedrawingAreForTerminals(t *testing.T) {
	s := harness.NewSpace(t).With("TOOL="+harness.Path(t, "build", "legacylock"), "SHELL=/bin/sh", "TERM=xterm", "NO_COLOR=")
	hangInChain(t, s)
	onTerminal := func(s *harness.Space, command string) *harness.Process {
		return s.Start("script", "--quiet", "--return", "--command", command, "/dev/null")
	}
	coloured := onTerminal(s, `"$TOOL" locks`).Succeed()
	require.Contains(t, coloured, "\x1b[1;31mPAYRUN")
	require.Equal(t, 1, strings.Count(coloured, "\x1b[1;31m"))
	for _, plain := range []*harness.Process{
		s.Tool("locks"), onTerminal(s.With("NO_COLOR=1"), `"$TOOL" locks`), onTerminal(s.With("TERM=dumb"), `"$TOOL" locks`), onTerminal(s, `"$TOOL" locks --json`),
	} {
		require.Contains(t, plain.Succeed(), "PAYRUN")
		require.NotContains(t, plain.Stdout(), "\x1b")
	}

	watch := onTerminal(s.With("NO_COLOR=1"), `stty rows 6 cols 40; exec "$TOOL" locks --watch --interval 0.05`)
	const redraw = "\x1b[H\x1b[J"
	harness.Await(t, "the screen is redrawn", func() bool { return strings.Count(watch.Stdout(), redraw) >= 2 })
	require.Regexp(t, `^.{19}\r\n(.{39}>\r\n){3}\.\.\. and 3 more\r\n$`, strings.Split(watch.Stdout(), redraw)[1])
	watch.Say("\x03")
	require.Equal(t, 130, watch.Wait())
}

func TestStats(t *testing.T) {
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		payrun, posting, report := hangInChain(t, s)
		read := func() (stats map[string]float64) {
			require.NoError(t, json.Unmarshal([]byte(s.Tool("stats", "--json").Succeed()), &stats))
			return stats
		}
		require.Subset(t, read(), map[string]float64{"grants": 3, "held_locks": 3, "waiting_tasks": 2, "tasks": 3, "deadlocks": 0, "longterm_locks": 0})
		harness.Await(t, "a wait has an age", func() bool { return read()["longest_wait_seconds"] >= 1 })

		beginEnq(payrun, "ORDERS")
		require.Equal(t, 16, payrun.Wait())
		require.Zero(t, posting.Return())
		posting.Kill()
		require.Zero(t, report.Return())
		harness.Await(t, "the dead holder is cleared", func() bool {
			s.Tool("check").Succeed()
			stats := read()
			return stats["dead_holders_cleared"] == 1 && stats["waits"] == 3
		})
		stats := read()
		require.Subset(t, stats, map[string]float64{"deadlocks": 1, "held_locks": 1, "waiting_tasks": 0, "longest_wait_seconds": 0})
		require.Positive(t, stats["wait_seconds"])
		require.Regexp(t, `(?m)^deadlocks +1 `, s.Tool("stats").Succeed())
	})
}

// Dashboards and alerts are written against these names.
func TestPrometheusText(t *testing.T) {
	s := harness.NewSpace(t)
	holdEnq(t, s.Actor("a"), "A")
	text := s.Tool("stats", "--prometheus", "--label", "space=a\"b\\c\nd;e=f", "--label", "host=x").Succeed()
	types := map[string]string{}
	for lines := range slices.Chunk(slices.Collect(strings.Lines(text)), 3) {
		name := strings.Fields(lines[0])[2]
		require.Regexp(t, "^# HELP "+name+` \S.*\n# TYPE `+name+` \w+\n`+name+regexp.QuoteMeta(`{host="x",space="a\"b\\c\nd;e=f"}`)+` [0-9.]+\n$`, strings.Join(lines, ""))
		types[strings.TrimPrefix(name, "legacylock_")] = strings.Fields(lines[1])[3]
	}
	require.Equal(t, map[string]string{
		"grants_total": "counter", "waits_total": "counter", "wait_seconds_total": "counter", "deadlocks_total": "counter", "dead_holders_cleared_total": "counter",
		"held_locks": "gauge", "longterm_locks": "gauge", "waiting_tasks": "gauge", "longest_wait_seconds": "gauge",
		"tasks": "gauge", "tasks_limit": "gauge", "table_used_bytes": "gauge", "table_limit_bytes": "gauge",
	}, types)
	require.Contains(t, s.Tool("stats", "--prometheus").Succeed(), "\nlegacylock_held_locks 1\n")

	manual, err := os.ReadFile(harness.Path(t, "docs", "operating.md"))
	require.NoError(t, err)
	for name := range maps.Keys(types) {
		require.Contains(t, string(manual), "`legacylock_"+name+"`")
	}
}
