package harness

import (
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/codes"
)

// A Verb begins a call. It returns what puts the call's outcome into words,
// status first, once the call has returned.
type Verb func(a *Actor, words *Words) (outcome func(result int) []string)

var verbs = map[string]Verb{}

func addVerbs(more map[string]Verb) { maps.Copy(verbs, more) }

// RunScenarios runs each file that matches pattern, on each back end.
func RunScenarios(t *testing.T, pattern string) {
	paths, err := filepath.Glob(pattern)
	require.NoError(t, err)
	require.NotEmpty(t, paths, "no scenario matches %s", pattern)
	for _, path := range paths {
		script, err := os.ReadFile(path)
		require.NoError(t, err)
		t.Run(stem(path), func(t *testing.T) { RunScenario(t, string(script)) })
	}
}

// RunScenario runs one script on each back end that it suits.
func RunScenario(t *testing.T, script string) {
	t.Parallel()
	for _, b := range Backends() {
		if b.OneHost || !strings.Contains(script, "\nspace: one host") {
			t.Run(b.Name, func(t *testing.T) { b.NewSpace(t).Play(script) })
		}
	}
}

// Play runs a script in this space, and then checks the lock table.
func (s *Space) Play(script string) {
	s.T.Helper()
	if _, set := s.Env["LEGACYLOCK_SCHEMAS"]; !set {
		s = s.With("LEGACYLOCK_SCHEMAS=" + Path(s.T, "internal", "harness", "testdata"))
	}
	p := &play{space: s, roles: map[string]*role{}}
	finished, at := false, ""
	defer func() {
		if !finished {
			s.T.Log("the scenario failed at", at)
		}
	}()
	for n, line := range strings.Split(script, "\n") {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			at = fmt.Sprintf("line %d: %s", n+1, line)
			p.step(line)
		}
	}
	at = "its end"
	for _, r := range p.roles {
		if r.actor != nil && !r.actor.Ended() {
			r.actor.Kill()
		}
	}
	s.Check()
	finished = true
}

type play struct {
	space *Space
	roles map[string]*role
}

// role is an actor, which starts with its first call, and again after it has ended.
type role struct {
	name    string
	env     []string
	actor   *Actor
	outcome func(int) []string // of the call that is waiting
}

func (p *play) step(line string) {
	t := p.space.T
	who, rest, found := strings.Cut(line, ":")
	require.True(t, found, "a step is WHO: VERB ... -> OUTCOME")
	all, err := splitWords(rest)
	require.NoError(t, err)
	var want []string
	if n := slices.Index(all, "->"); n >= 0 {
		all, want = all[:n], all[n+1:]
	}
	words := &Words{t, all}
	switch who {
	case "space":
		require.Equal(t, []string{"one", "host"}, words.Rest())
	case "all":
		require.Equal(t, "env", words.Next())
		p.space = p.space.With(words.Rest()...)
	case "file":
		p.space.WriteFile(words.Next(), words.Next())
	case "tool":
		tool := p.space.Tool(words.Rest()...)
		require.NotEmpty(t, want, "a tool's step needs its exit status")
		require.Equal(t, want[0], strconv.Itoa(tool.Wait()), tool.describe())
		requireAll(t, tool.Stdout()+tool.Stderr(), want[1:])
	default:
		if p.roles[who] == nil {
			p.roles[who] = &role{name: who}
		}
		p.act(p.roles[who], words, want)
	}
	require.Empty(t, words.list, "words that the verb does not take")
}

func requireAll(t testing.TB, text string, parts []string) {
	for _, part := range parts {
		require.Contains(t, text, part)
	}
}

func (p *play) act(r *role, words *Words, want []string) {
	t := p.space.T
	switch verb := words.Next(); verb {
	case "env":
		r.env = append(r.env, words.Rest()...)
	case "kill":
		r.actor.Kill()
		r.outcome = nil
	case "stop":
		r.actor.Stop()
	case "continue":
		r.actor.Continue()
	case "exit":
		r.actor.Exit(words.Int(cmp.Or(words.Next(), "0")))
	case "message":
		require.NotEmpty(t, want)
		message := r.actor.Message()
		requireAll(t, message, want)
		require.Equal(t, want[0] == "", message == "", message)
	case "stderr":
		require.NotEmpty(t, want)
		Await(t, r.name+" prints "+want[0], func() bool { return r.actor.Ended() || strings.Contains(r.actor.Stderr(), want[0]) })
		requireAll(t, r.actor.Stderr(), want)
	case "waits":
		require.True(t, r.actor.Waits(), "%s no longer waits", r.name)
	case "resumes":
		require.NotNil(t, r.outcome, "%s has no call to resume", r.name)
		p.expect(r.finish(), want)
	case "eventually":
		verb, rest := words.Next(), words.Rest()
		Await(t, fmt.Sprint("the outcome is ", want), func() bool {
			p.begin(r, verb, &Words{t, slices.Clone(rest)})
			return matches(r.finish(), want)
		})
	default:
		p.begin(r, verb, words)
		if !slices.Equal(want, []string{"waits"}) {
			p.expect(r.finish(), want)
		} else if !r.actor.Waits() {
			p.expect(r.finish(), want)
		}
	}
}

func (p *play) begin(r *role, verb string, words *Words) {
	require.Contains(p.space.T, verbs, verb, "no such verb")
	require.Nil(p.space.T, r.outcome, "%s is still in a call", r.name)
	if r.actor == nil || r.actor.Ended() {
		r.actor = p.space.With(r.env...).Actor(r.name)
	}
	r.outcome = verbs[verb](r.actor, words)
}

var abendLine = regexp.MustCompile(`legacylock: abend (.+?): `)

func (r *role) finish() []string {
	outcome := r.outcome
	r.outcome = nil
	if result, returned := r.actor.Finish(); returned {
		return outcome(result)
	}
	if m := abendLine.FindStringSubmatch(r.actor.Stderr()); m != nil && r.actor.Wait() == codes.AbendExit {
		return []string{"abend", m[1]}
	}
	return []string{"ended", strconv.Itoa(r.actor.Wait()), r.actor.Stderr()}
}

// matches wants the same status, and each further word somewhere in the outcome.
func matches(got, want []string) bool {
	if len(want) == 0 || len(got) == 0 {
		return len(want) == len(got)
	}
	return got[0] == want[0] && !slices.ContainsFunc(want[1:], func(word string) bool { return !slices.Contains(got[1:], word) })
}

func (p *play) expect(got, want []string) {
	require.True(p.space.T, matches(got, want), "got %q, want %q", got, want)
}
