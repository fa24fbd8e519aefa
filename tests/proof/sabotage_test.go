//go:build torture

package proof

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

// checks is the short form of each proof: a package and a test.
var checks = [][2]string{
	{"./internal/lock", "TestEachDeadlockIsFoundAndNoneInvented"},
	{"./internal/lock/shm", "TestKillAtEveryStore"},
	{"./internal/lock/shm", "TestKillAgainDuringTheRepair"},
	{"./internal/lock/shm", "TestRandomDamageNeitherCrashesNorHangs"},
	{"./tests/proof", "TestHistoriesAreLinearizable/shm"},
	{"./tests/proof", "TestRandomKillsAmongAllFiveSystems/shm"},
}

// sabotages break the core. Each names a check that must catch it.
var sabotages = []struct{ name, file, good, bad, caughtBy string }{
	{
		"a claim is linked before it is finished", "shm/chain.go",
		"	put(&c.next, *head)\n", "	rest := *head\n	publish32(head, r)\n	put(&c.next, rest)\n", "TestKillAtEveryStore",
	},
	{
		"a dirty group is not repaired", "shm/group.go",
		"		w.collect(n)\n	}\n	publish32", "	}\n	publish32", "TestKillAtEveryStore",
	},
	{
		"a dead sweeper is not replaced", "shm/slot.go",
		"!w.alive(l.process()) &&", "l.process() == 0 &&", "TestKillAgainDuringTheRepair",
	},
	{
		"a live process is taken for dead", "shm/process.go",
		"	return alive\n", "	return alive && now()%16 != 0\n", "TestRandomKillsAmongAllFiveSystems/shm",
	},
	{
		"shared and intent-exclusive do not conflict", "mode.go",
		"	return conflicts[m&modeBits]&(1<<other) != 0", "	return conflicts[m&modeBits]&(1<<other) != 0 && m*other != Shared*IntentExclusive",
		"TestHistoriesAreLinearizable/shm",
	},
	{
		"a terminal is stuck if any of its tasks is", "deadlock.go",
		"!slices.ContainsFunc(tasks, func(t TaskID) bool { return !stuck[t] })", "slices.ContainsFunc(tasks, func(t TaskID) bool { return stuck[t] })",
		"TestEachDeadlockIsFoundAndNoneInvented",
	},
	{
		"a link from the table is trusted", "shm/worker.go",
		"	if !w.inRange(r) {\n		w.damage(\"a link points outside it\")\n	}\n", "", "TestRandomDamageNeitherCrashesNorHangs",
	},
}

// passes runs a check in a copy of the project. One that hangs has failed.
func passes(t *testing.T, dir string, check [2]string) bool {
	cmd := exec.Command("go", "test", "-trimpath", "-tags", "sqlite_omit_load_extension,failpoints", "-count=1", "-failfast", "-timeout=3m", "-run", "^"+check[1]+"$", check[0])
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "TORTURE=")
	out, err := cmd.CombinedOutput()
	require.NotRegexp(t, "build failed|no tests to run|make: ", string(out))
	return err == nil
}

func TestTheChecksCanFail(t *testing.T) {
	dir := t.TempDir()
	copyProject := exec.Command("sh", "-c", `tar -C "$1" --exclude=./build --exclude=./.git -cf - . | tar -C "$2" -xf -`, "sh", harness.Path(t), dir)
	require.NoError(t, copyProject.Run())
	for _, check := range checks {
		require.True(t, passes(t, dir, check), "%s fails with nothing broken", check[1])
	}
	for _, s := range sabotages {
		t.Run(s.name, func(t *testing.T) {
			path := filepath.Join(dir, "internal", "lock", s.file)
			source, err := os.ReadFile(path)
			require.NoError(t, err)
			require.Equal(t, 1, strings.Count(string(source), s.good), "the sabotage no longer fits %s", s.file)
			require.NoError(t, os.WriteFile(path, []byte(strings.Replace(string(source), s.good, s.bad, 1)), 0o644))
			defer func() { require.NoError(t, os.WriteFile(path, source, 0o644)) }()

			check := checks[slices.IndexFunc(checks, func(c [2]string) bool { return c[1] == s.caughtBy })]
			require.False(t, passes(t, dir, check), "%s does not catch it", s.caughtBy)
			t.Log("caught by", s.caughtBy)
		})
	}
}
