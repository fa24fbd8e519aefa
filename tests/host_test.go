package tests

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
)

func TestThreadsAreTasks(t *testing.T) {
	t.Parallel()
	require.Equal(t, "total 18000\ntotal 18000\n", harness.NewSpace(t).Run(harness.CompileC(t, "testdata/threads.c")).Succeed())
}

func TestPlainFunctionsAndTheAbendHandler(t *testing.T) {
	t.Parallel()
	plain := harness.CompileC(t, "testdata/plain.c")
	harness.EachBackend(t, func(t *testing.T, space *harness.Space) {
		other, program := otherHolding(space, "TAKEN"), space.Start(plain)
		program.AwaitOutput("holding")
		require.Equal(t, []string{"LONG", "MINE"}, namesHeldBy(space, "plain"))
		eib := beginENQ(other, "MINE", false)
		other.AwaitWaiting()
		program.Say("")
		other.Return()
		require.Equal(t, codes.Normal, eib.Resp())
		require.Equal(t, codes.AbendExit, program.Wait(), program.Stderr())
		require.Contains(t, program.Stdout(), "AKCS|abend AKCS: deadlock\n  plain (pid ")
		require.Contains(t, program.Stdout(), "JUMP|abend JUMP: ")
		require.Contains(t, program.Stderr(), "legacylock: abend LAST: ")
	})
}

func TestAForkedChildIsRefusedAndKeepsNoLockAlive(t *testing.T) {
	t.Parallel()
	fork := harness.CompileC(t, "testdata/fork.c")
	for _, how := range []string{"fork", "clone"} {
		space := harness.NewSpace(t)
		parent, other := space.Start(fork, how), space.Actor("other")
		parent.AwaitOutput("child refused")
		require.Equal(t, codes.EnqBusy, tryENQ(other, "PARENT"))
		// The child lives until its input is closed.
		parent.Kill()
		require.Equal(t, 1, strings.Count(parent.Stderr(), "legacylock: this process was forked"), parent.Stderr())
		require.Equal(t, codes.Normal, tryENQ(other, "PARENT"))
		other.Exit(0)
		require.NoError(t, os.RemoveAll(space.Env["LEGACYLOCK_DIR"]))
		// Only a fork runs the handler that closes the claim on the folder.
		require.Equal(t, how == "fork", tryENQ(space.Actor("new"), "PARENT") == codes.Normal)
		parent.Say("")
	}
}

func TestARudeHostLosesNoLockAndStealsNone(t *testing.T) {
	t.Parallel()
	space := harness.NewSpace(t)
	other, rude := otherHolding(space, "TAKEN"), space.Start(harness.CompileC(t, "testdata/rude.c"))
	rude.AwaitWaiting()
	require.Equal(t, codes.EnqBusy, tryENQ(other, "MINE"))
	rude.Signal(syscall.SIGUSR1)
	rude.AwaitOutput("poked")
	rude.AwaitWaiting()
	other.Kill()
	rude.Succeed()
}

func TestAnUncontendedPairAllocatesNothingAndMakesNoSystemCall(t *testing.T) {
	t.Parallel()
	// Eight bytes a pair would start several collections. strace follows only the calling thread.
	space := harness.NewSpace(t).With("GODEBUG=gctrace=1")
	program := space.Run("strace", "-o", "calls", "-e", "signal=none", harness.CompileC(t, "testdata/quiet.c"))
	program.Succeed()
	require.Empty(t, program.Stderr())

	trace, err := os.ReadFile(filepath.Join(space.Dir, "calls"))
	require.NoError(t, err)
	_, during, started := strings.Cut(string(trace), `write(1, "start`)
	during, _, ended := strings.Cut(during, `write(1, "end`)
	require.True(t, started && ended)
	// What is left is Go's scheduler, which looks in every 10 ms or so.
	require.Less(t, strings.Count(during, "\n"), 10_000, "system calls in 4,000,000 calls")
}
