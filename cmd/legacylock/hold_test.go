package main_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
	"github.com/legacylock/legacylock/internal/link"
)

// startStep runs a script under the ENQ STEP, and returns when it has printed "ready".
// A script that reads its input ends with the test.
func startStep(t *testing.T, s *harness.Space, script string) *harness.Process {
	hold := s.Start(harness.Path(t, "build", "legacylock"), "hold", "STEP", "--", "sh", "-c", script)
	hold.AwaitOutput("ready")
	return hold
}

func awaitDeath(t *testing.T, pid string) {
	harness.Await(t, "process "+pid+" has ended", func() bool {
		stat, err := os.ReadFile("/proc/" + pid + "/stat")
		return err != nil || strings.Contains(string(stat), ") Z ")
	})
}

func TestHoldPassesSignalsOnAndKeepsTheLock(t *testing.T) {
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		hold := startStep(t, s, `for n in 3 10 12 14 15; do trap "echo got $n." $n; done; echo ready; until [ -e done ]; do sleep 0.01; done; exit 7`)
		for _, signal := range []syscall.Signal{syscall.SIGQUIT, syscall.SIGUSR1, syscall.SIGUSR2, syscall.SIGALRM, syscall.SIGTERM} {
			hold.Signal(signal)
			hold.AwaitOutput(fmt.Sprintf("got %d.", signal))
		}
		require.Len(t, listLocks(t, s), 1)
		s.WriteFile("done", "")
		require.Equal(t, 7, hold.Wait())
		require.Empty(t, listLocks(t, s))
	})
}

func TestHoldLeavesAnIgnoredHangupIgnored(t *testing.T) {
	s := harness.NewSpace(t)
	require.Equal(t, "alive\n", s.Run("nohup", harness.Path(t, "build", "legacylock"), "hold", "STEP", "--", "sh", "-c", `kill -HUP $PPID $$; echo alive`).Succeed())
}

func TestHoldSignalledWhileWaitingRunsNothing(t *testing.T) {
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		holdEnq(t, s.Actor("a"), "STEP")
		hold := s.Start(harness.Path(t, "build", "legacylock"), "hold", "STEP", "--", "touch", "ran")
		hold.AwaitWaiting()
		hold.Signal(syscall.SIGTERM)
		require.Equal(t, 143, hold.Wait())
		harness.Await(t, "the wait has gone", func() bool { return len(listLocks(t, s)) == 1 })
		require.NoFileExists(t, filepath.Join(s.Dir, "ran"))
	})
}

func TestKillingHoldKillsTheCommand(t *testing.T) {
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		hold := startStep(t, s, `trap "" TERM; echo $$ ready; read line`)
		next := awaitEnq(t, s.Actor("a"), "STEP")
		hold.Kill()
		require.Zero(t, next.Return())
		awaitDeath(t, strings.Fields(hold.Stdout())[0])
	})
}

func TestHoldOutlastsTheProgramOfAScriptThatWasKilled(t *testing.T) {
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		s.WriteFile("program", `trap "echo told; read line; exit" TERM; echo ready; while [ -e program ]; do sleep 0.01; done`)
		hold := startStep(t, s, `sh program; echo went on`)
		hold.Signal(syscall.SIGTERM)
		hold.AwaitOutput("told")
		require.Len(t, listLocks(t, s), 1)
		hold.Say("cleaned up")
		require.Equal(t, 143, hold.Wait())
		require.Equal(t, "ready\ntold\n", hold.Stdout())
	})
}

func TestHoldDoesNotWaitForWhatACommandLeavesOnPurpose(t *testing.T) {
	s := harness.NewSpace(t)
	hold := startStep(t, s, `exec 3<&0; cat <&3 >/dev/null 2>&1 & echo $! ready`)
	daemon := strings.Fields(hold.Succeed())[0]
	require.Empty(t, listLocks(t, s))
	require.DirExists(t, "/proc/"+daemon)
	require.NoError(t, hold.Stdin.Close())
	awaitDeath(t, daemon)
}

func TestHoldEndsTheStepIfTheLockIsLost(t *testing.T) {
	s := harness.NewSpace(t)
	hold := startStep(t, s, `echo ready; cat; echo went on`)
	require.NoError(t, os.Truncate(filepath.Join(s.Env["LEGACYLOCK_DIR"], "locks"), 0))
	require.Equal(t, 1, hold.Wait())
	require.Regexp(t, "^legacylock: the ENQ was lost before sh ended: .*damaged.*\n$", hold.Stderr())
	require.Equal(t, "ready\n", hold.Stdout())
}

func TestHoldEndsTheStepIfItsSessionIsLost(t *testing.T) {
	server := harness.SharedServer(t)
	hold := startStep(t, server.NewSpace(t), `echo ready; cat; echo went on`)
	server.Ask(t, fmt.Sprintf(`select pg_terminate_backend(pid) from pg_stat_activity where application_name = '%s'`, link.ApplicationName(hold.PID())))
	require.Equal(t, 1, hold.Wait())
	require.Regexp(t, "^legacylock: the ENQ was lost before sh ended: .*\n$", hold.Stderr())
	require.Equal(t, "ready\n", hold.Stdout())
}
