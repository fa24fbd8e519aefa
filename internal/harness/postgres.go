package harness

import (
	"fmt"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/backend"
	"github.com/legacylock/legacylock/internal/harness/scratch"
	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/settings"
)

// Server is a scratch PostgreSQL. Each of its spaces has a schema of its own.
type Server struct {
	*scratch.Server
	spaces atomic.Int64

	mu    sync.Mutex
	admin *pgconn.PgConn
}

var shared struct {
	sync.Once
	server *Server
	err    error
}

// SharedServer returns the test binary's one server, which starts at first need
// and stops when the binary ends. A test must not disturb it.
func SharedServer(t testing.TB) *Server {
	t.Helper()
	cache := Path(t, "build")
	shared.Do(func() {
		shared.server = new(Server)
		shared.server.Server, shared.err = scratch.Start(scratch.Options{Cache: cache})
	})
	require.NoError(t, shared.err)
	return shared.server
}

// NewServer starts a server of the test's own.
func NewServer(t testing.TB, options scratch.Options) *Server {
	t.Helper()
	options.Cache = Path(t, "build")
	started, err := scratch.Start(options)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, started.Close()) })
	return &Server{Server: started}
}

// NewPostgresSpace returns a space on the shared server, which does not exist until it is used.
func NewPostgresSpace(t testing.TB) *Space { return SharedServer(t).NewSpace(t) }

// NewSpace returns a space on this server, which does not exist until it is used.
func (s *Server) NewSpace(t testing.TB) *Space {
	space := NewSpace(t).With("LEGACYLOCK_POSTGRES="+s.URL(""), fmt.Sprint("LEGACYLOCK_POSTGRES_SCHEMA=space", s.spaces.Add(1)))
	space.Outlive = func(pid int) { s.outlive(t, pid) }
	return space
}

// Sessions returns how many connections the server has from a process.
func (s *Server) Sessions(t testing.TB, pid int) string {
	t.Helper()
	return s.Ask(t, `select count(*) `+sessionsOf(pid))
}

// EndSessions ends a process's sessions, as an administrator would.
func (s *Server) EndSessions(t testing.TB, pid int) {
	t.Helper()
	s.Ask(t, `select pg_terminate_backend(pid) `+sessionsOf(pid))
	s.outlive(t, pid)
}

func (s *Server) outlive(t testing.TB, pid int) {
	t.Helper()
	Await(t, "the server has ended the process's sessions", func() bool { return s.Sessions(t, pid) == "0" })
}

func sessionsOf(pid int) string {
	return fmt.Sprintf(`from pg_stat_activity where application_name = '%s'`, link.ApplicationName(pid))
}

// Ask runs statements as the superuser, and returns the last one's first value.
func (s *Server) Ask(t testing.TB, sql string) (answer string) {
	t.Helper()
	s.mu.Lock()
	defer s.mu.Unlock()
	var err error
	if s.admin == nil || s.admin.IsClosed() {
		s.admin, err = s.Connect()
		require.NoError(t, err)
	}
	answer, err = scratch.Ask(s.admin, sql)
	require.NoError(t, err, sql)
	return answer
}

// Restart stops the server in one of pg_ctl's modes, and starts it again.
func (s *Server) Restart(t testing.TB, mode string) {
	t.Helper()
	s.mu.Lock()
	defer s.mu.Unlock()
	s.admin = nil
	require.NoError(t, s.Halt(mode))
	require.NoError(t, s.Resume())
}

// Schema returns the name of a space's schema on its server.
func (s *Space) Schema() string { return s.Env["LEGACYLOCK_POSTGRES_SCHEMA"] }

// Backend opens the space in the test's own process, until the test ends.
func (s *Space) Backend() *backend.Backend {
	s.T.Helper()
	config, err := settings.Read(func(name string) string { return s.Env[name] })
	require.NoError(s.T, err)
	b, err := backend.Create(config)
	require.NoError(s.T, err)
	s.T.Cleanup(func() { require.NoError(s.T, b.Close()) })
	return b
}
