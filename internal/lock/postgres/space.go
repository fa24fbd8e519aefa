// Package postgres is the lock core for many hosts. The grant rules run in the
// server, and a task's session is its life. README.md argues that they hold.
package postgres

import (
	_ "embed"
	"errors"
	"math"
	"os"

	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/lock"
)

var (
	//go:embed tables.sql
	tablesSQL string
	//go:embed rules.sql
	rulesSQL string
	//go:embed requests.sql
	requestsSQL string
	//go:embed terminals.sql
	terminalsSQL string
	//go:embed operator.sql
	operatorSQL string
)

// Scripts returns what makes the core's part of the schema.
func Scripts() []string { return []string{tablesSQL, rulesSQL, requestsSQL, terminalsSQL, operatorSQL} }

// Space is one process's use of the locks in a schema.
type Space struct {
	server *link.Server
	host   string
	pid    int
}

var _ lock.Space = (*Space)(nil)

// New returns the space of a server, which it will close.
func New(server *link.Server) *Space {
	host, _ := os.Hostname()
	return &Space{server, host, os.Getpid()}
}

// ID is the schema's.
func (s *Space) ID() uint64 { return s.server.ID() }

// Close lets go of the server.
func (s *Space) Close() error {
	s.server.Close()
	return nil
}

// Begin starts a task, on a connection that is the task's until it ends.
func (s *Space) Begin(profile lock.Profile) (lock.Session, error) {
	t := &session{space: s, profile: profile, refs: map[lock.Ref]struct{}{}}
	t.profile.Terminal = 0
	var err error
	t.conn, err = s.server.Take(func(conn *link.Conn) error {
		return conn.Query(`select begin_task($1, $2, $3)`, func(r *link.Row) { t.id = lock.TaskID(r.Int()) },
			link.Bytes(profile.Program), link.Bytes(s.host), link.Int(s.pid))
	})
	if err != nil {
		return nil, err
	}
	if err := t.SetTerminal(profile.Terminal); err != nil {
		return nil, errors.Join(err, t.End())
	}
	return t, nil
}

func nameArg(r *lock.Resource) link.Arg { return link.Bytes(append([]byte{byte(r.Kind)}, r.Name...)) }

func labelArg(r *lock.Resource) link.Arg {
	return link.Bytes(r.Label[max(len(r.Label)-lock.MaxLabel, 0):])
}

// readResource reads a resource and its label, into a name of its own.
func readResource(r *link.Row) (resource lock.Resource) {
	if stored := r.Bytes(); len(stored) > 0 {
		resource.Kind, resource.Name = lock.Kind(stored[0]), append([]byte{}, stored[1:]...)
	}
	resource.Label = r.Text()
	return resource
}

// refFor puts the hash in the top half of a ref, so the server needs nothing else to find the lock.
func refFor(hash, serial uint32) lock.Ref {
	return lock.Ref(hash)<<32 | lock.Ref(serial%math.MaxUint32+1)
}
