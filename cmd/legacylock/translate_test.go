package main_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

const lockingProgram = `       IDENTIFICATION DIVISION.
       PROGRAM-ID. PAYRUN.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  WS-TABLE. 05 WS-NAME PIC X(7) OCCURS 2 VALUE 'PAYROLL'.
       01  WS-I PIC 9 VALUE 1.
       PROCEDURE DIVISION.
           EXEC CICS ENQ RESOURCE(WS-NAME(WS-I)) LENGTH(7)
               NOSUSPEND END-EXEC
           DISPLAY EIBRESP
`

func TestTranslateWritesToAFileOrStandardOutput(t *testing.T) {
	t.Parallel()
	s := harness.NewSpace(t)
	s.WriteFile("payrun.cbl", lockingProgram+"           EXEC CICS SEND END-EXEC.\n")
	tool := s.Tool("translate", "payrun.cbl")
	require.Contains(t, tool.Succeed(), `CALL "CICSENQ"`)
	require.Regexp(t, `^payrun.cbl:11:12: warning: EXEC CICS SEND is not translated.*\n$`, tool.Stderr())

	require.Empty(t, s.Tool("translate", "payrun.cbl", "-o", "out.cbl").Succeed())
	written, err := os.ReadFile(filepath.Join(s.Dir, "out.cbl"))
	require.NoError(t, err)
	require.Equal(t, tool.Stdout(), string(written))

	piped := s.Start(harness.Path(t, "build", "legacylock"), "translate", "-")
	piped.Say(lockingProgram)
	require.NoError(t, piped.Stdin.Close())
	require.Contains(t, piped.Succeed(), `CALL "CICSENQ"`)
}

func TestTranslateAndCobcRefusalsLeaveNoOutput(t *testing.T) {
	t.Parallel()
	s := harness.NewSpace(t)
	good := s.WriteFile("good.cbl", lockingProgram+"           .\n")
	s.WriteFile("bad.cbl", lockingProgram+"           EXEC CICS DEQ END-EXEC.\n")
	s.WriteFile("cycle.cbl", lockingProgram+"           COPY cycle.\n")
	require.NoError(t, os.Truncate(s.WriteFile("huge.cbl", lockingProgram), 64<<20+1))
	for _, verb := range []string{"translate", "cobc"} {
		for _, c := range []struct {
			args   string
			status int
			want   string
		}{
			{"bad.cbl -o out", 1, "bad.cbl:11:22: error: DEQ needs RESOURCE"},
			{"cycle.cbl -o out", 1, "cycle.cbl:11:12: error: copybook cycle"},
			{"huge.cbl -o out", 1, "huge.cbl:1:1: error: the source is over the limit of 64 MB"},
			{"missing.cbl -o out", 1, "missing.cbl"},
			{"good.cbl -o ./good.cbl", 1, "the output would replace the source"},
			{"good.cbl -o nowhere/out", 1, "nowhere/out"},
			{"good.cbl -o out --dialect ims", 2, "give idms or codasyl"},
			{`good.cbl -o out --data-layer=A"B`, 2, "is not a program's name"},
		} {
			tool := s.Tool(append([]string{verb}, strings.Fields(c.args)...)...)
			require.Equal(t, c.status, tool.Wait(), "%s %s: %s", verb, c.args, tool.Stderr())
			require.Contains(t, tool.Stderr(), c.want)
			require.Empty(t, tool.Stdout())
			require.NoFileExists(t, filepath.Join(s.Dir, "out"))
		}
	}
	kept, err := os.ReadFile(good)
	require.NoError(t, err)
	require.Contains(t, string(kept), "EXEC CICS ENQ")
}
