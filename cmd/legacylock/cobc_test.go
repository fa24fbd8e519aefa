package main_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

func TestCobcErrorsNameTheUsersLines(t *testing.T) {
	t.Parallel()
	s := harness.NewSpace(t)
	scratch := t.TempDir()
	s = s.With("TMPDIR=" + scratch)
	s.WriteFile("books/UNLOCK.cpy", "      * Frees it.\n           EXEC CICS DEQ RESOURCE(IN-BOOK) END-EXEC\n")
	s.WriteFile("src/pay run.cbl", lockingProgram+`           COPY UNLOCK.
           EXEC CICS DEQ
               RESOURCE(IN-COMMAND) END-EXEC DISPLAY AFTER-COMMAND
           EXEC CICS HANDLE CONDITION ERROR(NO-LABEL) END-EXEC
           DISPLAY AT-LAST.
`)
	for _, flag := range []string{"-O0", "-debug"} {
		tool := s.Tool("cobc", "-x", flag, "-Ibooks", "src/pay run.cbl")
		require.Equal(t, 1, tool.Wait())
		for _, want := range []string{
			"books/UNLOCK.cpy:2: error: 'IN-BOOK'", "src/pay run.cbl:12: error: 'IN-COMMAND'", "src/pay run.cbl:13: error: 'AFTER-COMMAND'",
			"src/pay run.cbl:14: error: 'NO-LABEL'", "src/pay run.cbl:15: error: 'AT-LAST'",
		} {
			require.Contains(t, tool.Stderr(), want)
		}
		require.NotContains(t, tool.Stderr(), scratch)
	}
	left, err := os.ReadDir(scratch)
	require.NoError(t, err)
	require.Empty(t, left)
}

func TestCobcDebugBuildNamesTheUsersLinesAtRunTime(t *testing.T) {
	t.Parallel()
	s := harness.NewSpace(t)
	s.WriteFile("THREE.cpy", "           MOVE 3 TO WS-I\n")
	s.WriteFile("payrun.cbl", lockingProgram+"           COPY THREE.\n           DISPLAY WS-NAME(WS-I).\n")
	s.Tool("cobc", "-x", "-debug", "payrun.cbl").Succeed()
	require.Contains(t, s.Run("./payrun").Stderr(), "libcob: payrun.cbl:12: error: subscript of 'WS-NAME' out of bounds")
}

func TestCobcKeepsDynamicCallsAndSeparateSteps(t *testing.T) {
	t.Parallel()
	s := harness.NewSpace(t)
	s.Stepper()("a: ENQ PAYROLL -> NORMAL")
	s.WriteFile("PAYRUN.cbl", lockingProgram+"           GOBACK.\n")
	s.WriteFile("main.cbl", "       PROGRAM-ID. MAIN.\n       PROCEDURE DIVISION.\n           CALL 'PAYRUN' CANCEL 'PAYRUN' CALL 'PAYRUN'.\n")
	s.Tool("cobc", "-m", "PAYRUN.cbl").Succeed()
	s.Tool("cobc", "-c", "-x", "main.cbl").Succeed()
	s.Tool("cobc", "-x", "main.o").Succeed()
	require.Equal(t, "+00000055\n+00000055\n", s.With("LD_LIBRARY_PATH=").Run("./main").Succeed())
	require.Equal(t, "+00000055\n", s.Run("cobcrun", "PAYRUN").Succeed())
}

func TestCobcPassesOnItsStatus(t *testing.T) {
	t.Parallel()
	s := harness.NewSpace(t)
	s.WriteFile("payrun.cbl", lockingProgram+"           STOP RUN RETURNING 5.\n")
	require.Equal(t, 5, s.Tool("cobc", "-x", "-j", "payrun.cbl").Wait())
	tool := s.With("PATH="+s.Dir).Tool("cobc", "payrun.cbl")
	require.Equal(t, 127, tool.Wait())
	require.Contains(t, tool.Stderr(), "install GnuCOBOL")
}

func TestCobcFindsTheLibraryUnderItsPrefix(t *testing.T) {
	t.Parallel()
	s := harness.NewSpace(t)
	prefix := filepath.Join(s.Dir, "it's a $prefix, too")
	install := func(path string, from ...string) {
		content, err := os.ReadFile(harness.Path(t, from...))
		require.NoError(t, err)
		require.NoError(t, os.Chmod(s.WriteFile(filepath.Join(filepath.Base(prefix), path), string(content)), 0o755))
	}
	s.WriteFile("payrun.cbl", lockingProgram+"           .\n")
	s.WriteFile("calls.cbl", "       PROGRAM-ID. CALLS.\n       DATA DIVISION.\n       WORKING-STORAGE SECTION.\n       COPY KSAMFILE.\n")
	require.NoError(t, os.MkdirAll(filepath.Join(prefix, "bin"), 0o755))
	// Another process copies the tool: a file that this one has had open for writing may be busy.
	s.Run("cp", harness.Path(t, "build", "legacylock"), filepath.Join(prefix, "bin")).Succeed()
	require.NoError(t, os.Symlink(filepath.Join(prefix, "bin", "legacylock"), filepath.Join(s.Dir, "link")))
	tool := s.Run("./link", "cobc", "-x", "payrun.cbl")
	require.Equal(t, 1, tool.Wait())
	require.Contains(t, tool.Stderr(), "liblegacylock.so is not in")

	install("lib/liblegacylock.so.1", "build", "liblegacylock.so")
	install("include/legacylock/KSAMFILE.cpy", "include", "KSAMFILE.cpy")
	require.NoError(t, os.Symlink("liblegacylock.so.1", filepath.Join(prefix, "lib", "liblegacylock.so")))
	s.Run("./link", "cobc", "-x", "payrun.cbl", "calls.cbl").Succeed()
	require.Equal(t, "+00000000\n", s.Run("./payrun").Succeed())
}
