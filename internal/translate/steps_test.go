package translate_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
)

// A file of steps is a scenario in which "p" is a translated program. The
// program reads the name of a step, runs it, and prints "= " and its answer.
// Its data layer answers "told VERB", and waits for another line.

func read(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", name))
	require.NoError(t, err)
	return string(text)
}

func newSpace(t *testing.T) *harness.Space { return withSettings(harness.NewSpace(t)) }

func withSettings(s *harness.Space) *harness.Space {
	return s.With("LEGACYLOCK_SCHEMAS="+harness.Path(s.T, "internal", "harness", "testdata"),
		"LEGACYLOCK_TERMINAL=OURS", "LEGACYLOCK_TS_RECOVERABLE=ORDERS")
}

// build makes ./program, and returns the tool's messages.
func build(s *harness.Space, args ...string) string {
	s.T.Helper()
	tool := s.Tool(append([]string{"cobc", "-x", "-o", "program"}, args...)...)
	tool.Succeed()
	return tool.Stderr()
}

type stepper struct {
	space   *harness.Space
	process *harness.Process
	// seen is how much of the program's output has been checked.
	seen int
}

func playSteps(s *harness.Space, script string) {
	p, others := &stepper{space: s}, s.Stepper()
	at := ""
	defer func() {
		if at != "" {
			s.T.Log("the steps failed at", at)
		}
	}()
	for line := range strings.Lines(script) {
		at = strings.Join(strings.Fields(line), " ")
		if step, ours := strings.CutPrefix(at, "p: "); ours {
			name, want, _ := strings.Cut(step, " -> ")
			p.step(name, want)
		} else if at != "" && at[0] != '#' {
			others(at)
		}
	}
	at = ""
}

func (p *stepper) step(name, want string) {
	t := p.space.T
	if p.process == nil || p.process.Ended() {
		p.process, p.seen = p.space.Start("./program"), 0
	}
	if name != "resumes" {
		p.process.Say(name)
	}
	switch outcome := strings.SplitN(want+"  ", " ", 3); outcome[0] {
	case "waits":
		p.process.AwaitWaiting()
	case "ends":
		require.Len(t, p.process.Succeed(), p.seen)
	case "abend":
		harness.Await(t, "the program ends", func() bool { return p.process.Ended() || len(p.process.Stdout()) > p.seen })
		require.Empty(t, p.process.Stdout()[p.seen:])
		require.Equal(t, codes.AbendExit, p.process.Wait(), p.process.Stderr())
		require.Contains(t, p.process.Stderr(), "abend "+outcome[1])
		require.Contains(t, p.process.Stderr(), strings.TrimSpace(outcome[2]))
	default:
		harness.Await(t, "the program answers", func() bool { return p.process.Ended() || strings.Contains(p.process.Stdout()[p.seen:], "\n") })
		answer := p.process.Stdout()[p.seen:]
		p.seen += len(answer)
		require.Equal(t, "= "+want, strings.Join(strings.Fields(answer), " "), p.process.Stderr())
	}
}

var systems = []string{"cics", "idms", "codasyl"}

// Each system's every form runs against a second process: clean, and in every
// spelling, a few of them to a build.
func TestEveryFormInEverySpelling(t *testing.T) {
	builds := map[string]struct{ spellings, flags []string }{
		"clean":     {nil, []string{"-Wall", "-Wno-obsolete"}},
		"cards":     {[]string{"lower case", "blanks before brackets", "numbers", "Latin-1", "CRLF"}, []string{"-std=ibm"}},
		"free":      {[]string{"commas", "free format", "byte-order mark"}, []string{"-std=mf", "-free"}},
		"scattered": {[]string{"comments inside", "continued", "tabs"}, []string{"-debug"}},
	}
	for _, system := range systems {
		for name, b := range builds {
			t.Run(system+"/"+name, func(t *testing.T) {
				t.Parallel()
				s := newSpace(t)
				text := read(t, system+".cbl")
				for _, spelling := range b.spellings {
					text = spellings[spelling](text)
				}
				s.WriteFile(system+".cbl", text)
				s.WriteFile("layer.cbl", "       >>SOURCE FIXED\n"+read(t, "layer.cbl"))
				messages := build(s, append(b.flags, "--data-layer", "LAYER", system+".cbl", "layer.cbl")...)
				if name != "clean" {
					playSteps(s, read(t, system+".steps"))
					return
				}
				require.Empty(t, messages)
				harness.EachBackend(t, func(t *testing.T, backend *harness.Space) {
					require.NoError(t, os.Symlink(filepath.Join(s.Dir, "program"), filepath.Join(backend.Dir, "program")))
					playSteps(withSettings(backend), read(t, system+".steps"))
				})
			})
		}
	}
}
