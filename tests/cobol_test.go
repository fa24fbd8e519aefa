package tests

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
	"github.com/legacylock/legacylock/internal/lock"
)

// eachLinking runs a test with each way for a COBOL program to reach the library.
func eachLinking(t *testing.T, test func(t *testing.T, space *harness.Space, compile func(args ...string) string)) {
	build := harness.Path(t, "build")
	link := []string{"-L" + build, "-llegacylock"}
	for name, way := range map[string]struct{ flags, env []string }{
		"static-call":  {append(link, "-fstatic-call"), []string{"LD_LIBRARY_PATH=" + build}},
		"no-as-needed": {append(link, "-Q", "-Wl,--no-as-needed"), []string{"LD_LIBRARY_PATH=" + build}},
		"preloaded":    {nil, []string{"COB_PRE_LOAD=liblegacylock", "COB_LIBRARY_PATH=" + build}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, harness.NewSpace(t).With(way.env...), func(args ...string) string {
				return harness.Compile(t, "program", "cobc", slices.Concat([]string{"-x"}, args, way.flags)...)
			})
		})
	}
}

func TestCOBOLIsReadAsItDeclaredItself(t *testing.T) {
	// The C in between is a module of its own, so that it works with every linking.
	modules := filepath.Dir(harness.Compile(t, "relay.so", "gcc", append([]string{"-shared", "-fPIC", "testdata/relay.c"}, harness.LinkFlags(t)...)...))
	for _, dialect := range []string{"default", "ibm", "mf"} {
		t.Run(dialect, func(t *testing.T) {
			eachLinking(t, func(t *testing.T, space *harness.Space, compile func(...string) string) {
				other, args := otherHolding(space, "TAKEN"), []string{"-std=" + dialect, "testdata/numbers.cbl"}
				if strings.HasSuffix(t.Name(), "static-call") {
					args = append(args, "testdata/relay.c")
				}
				program := space.With("COB_LIBRARY_PATH=" + modules + ":" + harness.Path(t, "build")).Start(compile(args...))
				program.AwaitOutput("holding")
				requireLinesStart(t, program.Stdout(),
					"00  ",
					`55 busy: ENQ "TAKEN", held by OTHER`,
					"16 bad parameter: resource is missing",
					"16 bad parameter: resource is missing",
					"22 length is 6, but the resource has only 5 bytes",
					"22 length is 65541",
					"16 bad parameter: pointer has 5 bytes, and the call needs 8",
					"16 bad parameter: eib has 80 bytes, and the call needs 85",
					"bad parameter UNTOUCHD UNTOUCHD",
					"16 bad parameter: eib is missing",
					"holding")
				require.Equal(t, strings.Fields("COMP. COMP3 COMP5 CONTE DISPL DOUBL FROMC FULL. GROUP LENOF LITER TINY."), namesHeldBy(space, "DECLARED"))
				requireTerminal(space, "DECLARED", "FROMENV")

				program.Say("")
				program.AwaitWaiting()
				requireTerminal(space, "DECLARED", "T2")
				other.Kill()
				program.Succeed()
				require.Empty(t, program.Stderr(), "libcob has nothing to warn of")
			})
		})
	}
}

func requireLinesStart(t *testing.T, text string, starts ...string) {
	lines := slices.Collect(strings.Lines(text))
	require.Len(t, lines, len(starts), text)
	for n, start := range starts {
		require.True(t, strings.HasPrefix(lines[n], start), "line %d is %q, want %q", n+1, lines[n], start)
	}
}

func requireTerminal(space *harness.Space, program, terminal string) {
	require.True(space.T, slices.ContainsFunc(space.Entries(), func(e lock.Entry) bool {
		return e.Party.Program == program && e.Party.Terminal.String() == terminal
	}), "%s is on terminal %s", program, terminal)
}

func requireFileClosed(space *harness.Space) {
	report, err := os.ReadFile(filepath.Join(space.Dir, "report.txt"))
	require.NoError(space.T, err)
	require.Equal(space.T, "WRITTEN\n", string(report))
}

func TestASignalEndsACOBOLProgramCleanly(t *testing.T) {
	eachLinking(t, func(t *testing.T, space *harness.Space, compile func(...string) string) {
		waiter, other := compile("testdata/waiter.cbl"), otherHolding(space, "TAKEN")
		for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGINT} {
			for _, doing := range []string{"waiting", "busy"} {
				program := space.Start(waiter, doing)
				if program.AwaitOutput("holding"); doing == "waiting" {
					program.AwaitWaiting()
				}
				program.Signal(signal)
				require.Contains(t, []int{int(signal), 128 + int(signal)}, program.Wait(), program.Stderr())
				require.Contains(t, program.Stderr(), "caught signal")
				require.NotContains(t, program.Stderr(), "goroutine")
				requireFileClosed(space)
				require.Len(t, space.Entries(), 1, "only OTHER's lock is left")
			}
		}
		require.Equal(t, codes.Normal, tryENQ(other, "MINE"))
		space.Check()
	})
}

func TestAnAbendClosesCOBOLFiles(t *testing.T) {
	eachLinking(t, func(t *testing.T, space *harness.Space, compile func(...string) string) {
		otherHolding(space, "TAKEN")
		program := space.With("LEGACYLOCK_WAIT_LIMIT=0").Run(compile("testdata/waiter.cbl"), "by-value")
		require.Equal(t, codes.AbendExit, program.Wait())
		require.Contains(t, program.Stdout(), "00016", "a length passed BY VALUE is INVREQ")
		require.Contains(t, program.Stderr(), "abend AKCS: the wait limit passed\n  WAITER (pid ")
		require.Contains(t, program.Stderr(), "implicit CLOSE of REPORT-FILE")
		requireFileClosed(space)
	})
}
