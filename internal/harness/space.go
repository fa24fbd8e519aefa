package harness

import (
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/backend"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/settings"
)

// Deadline only keeps a broken test from hanging. No test passes by waiting for it.
const Deadline = 2 * time.Minute

// Await returns when a state has come about.
func Await(t testing.TB, what string, reached func() bool) {
	t.Helper()
	for start := time.Now(); !reached(); time.Sleep(min(time.Since(start)/4+100*time.Microsecond, 20*time.Millisecond)) {
		require.Less(t, time.Since(start), Deadline, "still waiting until %s", what)
	}
}

// Space is a lock space of one test's own, and a working folder for its programs.
type Space struct {
	T testing.TB
	// Dir is the working folder.
	Dir string
	// Env is added to the environment of each process that starts from now on.
	Env map[string]string
	// Outlive, if set, returns when the back end has learnt that a process has ended.
	Outlive func(pid int)
}

// NewSpace returns a space on this host, which does not exist until it is used.
func NewSpace(t testing.TB) *Space {
	dir := t.TempDir()
	return &Space{T: t, Dir: dir, Env: map[string]string{"LEGACYLOCK_DIR": filepath.Join(dir, "space")}}
}

// With returns the same space, with NAME=VALUE pairs added to its environment.
func (s *Space) With(variables ...string) *Space {
	other := &Space{T: s.T, Dir: s.Dir, Env: maps.Clone(s.Env), Outlive: s.Outlive}
	for _, variable := range variables {
		name, value, _ := strings.Cut(variable, "=")
		other.Env[name] = value
	}
	return other
}

// Environ returns the environment of the space's processes. Nothing of the
// user's own legacylock, GnuCOBOL or PostgreSQL settings is in it.
func (s *Space) Environ() (env []string) {
	for _, variable := range os.Environ() {
		if !strings.HasPrefix(variable, "LEGACYLOCK_") && !strings.HasPrefix(variable, "COB_") && !strings.HasPrefix(variable, "PG") {
			env = append(env, variable)
		}
	}
	for name, value := range s.Env {
		env = append(env, name+"="+value)
	}
	return env
}

// WriteFile puts a file in the working folder, and returns its path.
func (s *Space) WriteFile(name, content string) string {
	s.T.Helper()
	path := filepath.Join(s.Dir, name)
	require.NoError(s.T, os.MkdirAll(filepath.Dir(path), 0o755))
	require.NoError(s.T, os.WriteFile(path, []byte(content), 0o644))
	return path
}

// Operate runs job with an operator's view of the space.
func (s *Space) Operate(job func(lock.Operator)) {
	s.T.Helper()
	config, err := settings.Read(func(name string) string { return s.Env[name] })
	require.NoError(s.T, err)
	b, err := backend.Create(config)
	require.NoError(s.T, err)
	defer func() { require.NoError(s.T, b.Close()) }()
	job(b.Locks)
}

// Entries returns every lock, monitor and wait.
func (s *Space) Entries() (entries []lock.Entry) {
	s.T.Helper()
	s.Operate(func(operator lock.Operator) { entries = s.scan(operator) })
	return entries
}

func (s *Space) scan(operator lock.Operator) (entries []lock.Entry) {
	s.T.Helper()
	require.NoError(s.T, operator.Scan(func(e *lock.Entry) {
		entries = append(entries, *e)
		entries[len(entries)-1].Resource = e.Resource.Clone()
	}))
	return entries
}

// Check verifies the lock table's invariants.
func (s *Space) Check() {
	s.T.Helper()
	s.Operate(func(operator lock.Operator) { require.NoError(s.T, operator.Check()) })
}
