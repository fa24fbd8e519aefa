package main_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

func TestOperatorScenarios(t *testing.T) { harness.RunScenarios(t, "testdata/operator/*.scenario") }

// TestOperatorScripts gives scripts two more commands:
//
//	status N ARGS      runs legacylock, which must exit with N; a failure must be one line on standard error
//	await TEXT ARGS    runs legacylock until its output has TEXT
func TestOperatorScripts(t *testing.T) {
	tool := harness.Path(t, "build", "legacylock")
	testscript.Run(t, testscript.Params{
		Dir: "testdata/operator", RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", filepath.Dir(tool)+":"+os.Getenv("PATH"))
			env.Setenv("LEGACYLOCK_DIR", filepath.Join(env.WorkDir, "space"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": func(ts *testscript.TestScript, _ bool, args []string) {
				ts.Check(ts.Exec("sh", slices.Concat([]string{"-c", `legacylock "$@"; test $? = $0`}, args)...))
				if message := ts.ReadFile("stderr"); ts.ReadFile("stdout") != "" || strings.Count(message, "\n") != 1 || !strings.HasPrefix(message, "legacylock: ") {
					ts.Fatalf("expected one line on standard error, and no output")
				}
			},
			"await": func(ts *testscript.TestScript, _ bool, args []string) {
				harness.Await(t, "the output has "+args[0], func() bool {
					return ts.Exec(tool, args[1:]...) == nil && strings.Contains(ts.ReadFile("stdout"), args[0])
				})
			},
		},
	})
}

// verbsInHelp returns the verbs that the help lists.
func verbsInHelp(t *testing.T, s *harness.Space) (verbs []string) {
	_, list, _ := strings.Cut(s.Tool("--help").Succeed(), "Commands:\n")
	list, _, _ = strings.Cut(list, "\nFlags:")
	for line := range strings.Lines(list) {
		// A long summary goes on in lines that are indented further.
		if verb, _, _ := strings.Cut(strings.TrimPrefix(line, "  "), "  "); strings.TrimSpace(verb) != "" {
			verbs = append(verbs, verb)
		}
	}
	require.Subset(t, verbs, []string{"locks", "init"})
	return verbs
}

func TestEveryVerbHasAnExampleAndIsInTheManPage(t *testing.T) {
	s := harness.NewSpace(t).With("MANWIDTH=200", "LC_ALL=C.UTF-8")
	man := s.Run("man", "--warnings=w", "-l", s.WriteFile("legacylock.1", s.Tool("manual").Succeed()))
	page := man.Succeed()
	require.Empty(t, man.Stderr())
	for _, verb := range verbsInHelp(t, s) {
		help := s.Tool(append([]string{"help"}, strings.Fields(verb)...)...).Succeed()
		require.Regexp(t, `(?m)^\s+legacylock `+verb+`\b`, help, "the help has no example")
		_, examples, _ := strings.Cut(help, "\nExamples:\n")
		for example := range strings.Lines(examples) {
			require.Contains(t, page, strings.TrimSpace(example))
		}
		require.Contains(t, page, "   legacylock "+verb)
	}
	require.Contains(t, page, "--conflict-exit-code=N")
	require.Contains(t, page, "EXIT STATUS")
}

func TestAMissingOrUnusableServerSpaceIsOneLineWithNoPassword(t *testing.T) {
	server := harness.SharedServer(t)
	s := server.NewSpace(t)
	url := s.Env["LEGACYLOCK_POSTGRES"]
	reading := [][]string{{"locks"}, {"stats"}, {"check"}, {"cancel", "1"}, {"release", "--terminal", "T1"}}
	for _, args := range reading {
		tool := s.Tool(args...)
		require.Equal(t, 1, tool.Wait())
		require.Regexp(t, "^legacylock: .*no program has used the schema.*\n$", tool.Stderr())
	}
	for _, bad := range []string{
		strings.Replace(url, server.Password, server.Password+"-wrong", 1), strings.Replace(url, server.Password, server.Password+"%zz", 1),
		strings.Replace(url, "sslmode=disable", "sslmode=perhaps", 1), strings.Replace(url, "?", "-absent?", 1),
	} {
		for _, args := range [][]string{{"locks"}, {"hold", "A", "--", "true"}} {
			tool := s.With("LEGACYLOCK_POSTGRES=" + bad).Tool(args...)
			require.Equal(t, 1, tool.Wait())
			require.Regexp(t, "^legacylock: .+\n$", tool.Stderr())
			require.NotContains(t, tool.Stdout()+tool.Stderr(), server.Password)
		}
	}
	require.NoDirExists(t, s.Env["LEGACYLOCK_DIR"])
}
