// Package link is a process's connections to PostgreSQL: how they are made,
// how each side learns that the other has gone, and the schema that they use.
// The lock core and the record stores run their statements through it.
package link

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/jackc/pgx/v5/pgconn"

	"github.com/legacylock/legacylock/internal/settings"
)

// Server is a schema in a database. Its methods are safe for concurrent use.
type Server struct {
	config *pgconn.Config
	limits limits
	schema string
	// scripts make the schema's tables and functions. With none, it must exist.
	scripts []string
	id      atomic.Uint64
	// proxyCleared is set once a proxy has been seen to keep sessions apart.
	proxyCleared atomic.Bool

	mu sync.Mutex
	// spare lets a process that runs one task after another connect once.
	spare *Conn
}

// Open connects to the server that the settings name. If the schema is missing
// it is made with scripts; without any, the error is fs.ErrNotExist.
func Open(s *settings.Settings, scripts ...string) (*Server, error) {
	config, badURL := readURL(s)
	limits, badLimits := readLimits(s)
	schema, badSchema := readSchema(s)
	if err := errors.Join(badURL, badLimits, badSchema); err != nil {
		return nil, err
	}
	server := &Server{config: config, limits: limits, schema: schema, scripts: scripts}
	var err error
	if server.spare, err = server.connect(); err != nil {
		return nil, err
	}
	return server, nil
}

// ID is drawn at random when the schema is made.
func (s *Server) ID() uint64 { return s.id.Load() }

// Take returns a connection of the caller's own, on which first has succeeded.
// first may be tried twice, since a spare connection can have broken unnoticed.
func (s *Server) Take(first func(*Conn) error) (*Conn, error) {
	s.mu.Lock()
	conn := s.spare
	s.spare = nil
	s.mu.Unlock()
	for {
		fresh := conn == nil || conn.Lost() != nil
		if fresh {
			var err error
			if conn, err = s.connect(); err != nil {
				return nil, err
			}
		}
		err := first(conn)
		if err == nil {
			return conn, nil
		}
		conn.Close()
		if _, broken := errors.AsType[*Broken](err); fresh || !broken {
			return nil, s.unusable(err)
		}
		conn = nil
	}
}

// Give takes back a connection that has no task.
func (s *Server) Give(conn *Conn) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.spare == nil && conn.reusable() {
		s.spare = conn
	} else {
		conn.Close()
	}
}

// Use runs a job that belongs to no task.
func (s *Server) Use(job func(*Conn) error) error {
	conn, err := s.Take(func(*Conn) error { return nil })
	if err != nil {
		return err
	}
	defer s.Give(conn)
	if err = job(conn); errors.As(err, new(*Broken)) {
		return s.unusable(err)
	}
	return err
}

// Close closes the spare connection.
func (s *Server) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.spare != nil {
		s.spare.Close()
		s.spare = nil
	}
}

// unusable explains a failure outside any task, where no lock was at stake.
func (s *Server) unusable(err error) error {
	if broken, ok := errors.AsType[*Broken](err); ok {
		err = broken.Cause
	} else if refused, ok := errors.AsType[*Refused](err); ok {
		err = bare{refused}
	}
	where := net.JoinHostPort(s.config.Host, strconv.Itoa(int(s.config.Port)))
	return fmt.Errorf("cannot use PostgreSQL at %s (LEGACYLOCK_POSTGRES): %w", where, err)
}

// bare is a refusal in a message that has already named the server.
type bare struct{ refused *Refused }

func (b bare) Error() string { return b.refused.Message }
func (b bare) Unwrap() error { return b.refused }

func (s *Server) connect() (*Conn, error) {
	ctx, cancel := context.WithTimeout(context.Background(), connectLimit)
	defer cancel()
	conn, pid, err := s.login(ctx)
	if err != nil {
		return nil, s.unusable(err)
	}
	if err = s.admit(ctx, conn, pid); err != nil {
		conn.Close()
		return nil, s.unusable(err)
	}
	conn.patience = s.limits.total
	return conn, nil
}

// login returns a new connection, and the process id that the other end gave.
// pgconn does TLS and authentication, and then hands the socket over.
func (s *Server) login(ctx context.Context) (_ *Conn, pid uint32, _ error) {
	config := s.config.Copy()
	config.DialFunc = func(ctx context.Context, network, address string) (net.Conn, error) {
		dialled, err := dial(ctx, network, address, s.limits)
		if err != nil {
			return nil, err
		}
		return dialled, nil
	}
	pg, err := pgconn.ConnectConfig(ctx, config)
	if err != nil {
		return nil, 0, loginFault(err)
	}
	var raw *pgconn.HijackedConn
	if err = pg.SyncConn(ctx); err == nil {
		raw, err = pg.Hijack()
	}
	if err != nil {
		return nil, 0, errors.Join(plainly(err), pg.Close(ctx))
	}
	// Not the last one dialled: pgconn may be cancelling an earlier attempt meanwhile.
	plain := raw.Conn
	if secured, ok := plain.(*tls.Conn); ok {
		plain = secured.NetConn()
	}
	deadline, _ := ctx.Deadline()
	return newConn(plain.(*socket), raw.Conn, max(time.Until(deadline), time.Second)), raw.PID, nil
}

// loginFault picks the most telling of the failures of pgconn's attempts.
func loginFault(err error) error {
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok {
		return &Refused{refusal.Code, refusal.Message}
	}
	if lookup, ok := errors.AsType[*net.DNSError](err); ok {
		return errors.New(lookup.Err)
	}
	for {
		var attempts interface{ Unwrap() []error }
		if !errors.As(err, &attempts) {
			return plainly(err)
		}
		all := attempts.Unwrap()
		err = all[len(all)-1]
	}
}
