package link

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"strconv"
	"strings"
)

// Version is that of the schema's tables and functions, all together.
const Version = 1

const oldestServer = 15

var errPooled = errors.New("a proxy is pooling transactions, which breaks the sessions that locks live in; connect directly")

// admit checks a new connection and readies it for the schema's statements.
func (s *Server) admit(ctx context.Context, conn *Conn, givenPID uint32) error {
	var pid, release string
	var standby bool
	err := conn.Script(`select pg_backend_pid(), current_setting('server_version_num')::int / 10000, pg_is_in_recovery()`, func(r *Row) {
		pid, release, standby = r.Text(), r.Text(), r.Text() == "t"
	})
	if err != nil {
		return err
	}
	if major, _ := strconv.Atoi(release); major < oldestServer {
		return fmt.Errorf("the server is PostgreSQL %s; %d or later is needed", release, oldestServer)
	}
	if standby {
		return errors.New("the server is a standby; name the primary")
	}
	// A proxy makes up the process id that it gives at login.
	if pid != strconv.Itoa(int(givenPID)) && !s.proxyCleared.Load() {
		if err := s.checkProxy(ctx, conn, pid); err != nil {
			return err
		}
		s.proxyCleared.Store(true)
	}
	if err := conn.Script(s.sessionSettings(), nil); err != nil {
		return err
	}
	return s.ensureSchema(conn)
}

// checkProxy has a second client hold a session while the first speaks again. A
// proxy that pools transactions gives the second the first's session, or the
// first another. Nothing is left set in a session that others may be given.
func (s *Server) checkProxy(ctx context.Context, first *Conn, pid string) error {
	second, _, err := s.login(ctx)
	if err != nil {
		return err
	}
	defer second.Close()
	var others, again string
	err = second.Script(`begin; select pg_backend_pid()`, func(r *Row) { others = r.Text() })
	if err == nil && others != pid {
		err = first.Script(`select pg_backend_pid()`, func(r *Row) { again = r.Text() })
	}
	if err = errors.Join(err, second.Script(`rollback`, nil)); err == nil && again != pid {
		return errPooled
	}
	return err
}

// sessionSettings overrides whatever the role and the database have set. None
// needs a superuser.
func (s *Server) sessionSettings() string {
	return fmt.Sprintf(`
		set search_path = "%s", pg_temp;
		set tcp_keepalives_idle = %[2]d; set tcp_keepalives_interval = %[2]d; set tcp_keepalives_count = %[3]d;
		set tcp_user_timeout = %[4]d; set client_connection_check_interval = '1s';
		set statement_timeout = 0; set lock_timeout = 0; set idle_session_timeout = 0; set idle_in_transaction_session_timeout = 0;
		select set_config('transaction_timeout', '0', false) where current_setting('server_version_num')::int >= 170000;
		set default_transaction_isolation = 'read committed'; set client_min_messages = error; set client_encoding = 'UTF8';
		-- Set even if it is on, or a reload of the server's settings could turn it off.
		select set_config('synchronous_commit', coalesce(nullif(current_setting('synchronous_commit'), 'off'), 'on'), false);

		-- A table that is nearly empty now may be large within the life of a plan, and
		-- only a plain index scan marks dead entries, of which locks leave many.
		set plan_cache_mode = force_generic_plan; set enable_seqscan = off; set enable_bitmapscan = off;
		set enable_hashjoin = off; set enable_mergejoin = off; set jit = off; set max_parallel_workers_per_gather = 0;`,
		s.schema, int(s.limits.probe.Seconds()), int(s.limits.server/s.limits.probe)-1, s.limits.server.Milliseconds())
}

func (s *Server) ensureSchema(conn *Conn) error {
	err := s.checkSchema(conn)
	if !errors.Is(err, fs.ErrNotExist) || len(s.scripts) == 0 {
		return err
	}
	// The lock is the session's, so that the second look is a new transaction and
	// sees what the last holder made. After a failure it goes with the connection.
	makers := fmt.Sprintf(`(hashtext('legacylock'), hashtext('%s'))`, s.schema)
	if err := conn.Script(`select pg_advisory_lock`+makers, nil); err != nil {
		return err
	}
	if err = s.checkSchema(conn); errors.Is(err, fs.ErrNotExist) {
		if err = s.makeSchema(conn); err == nil {
			err = s.checkSchema(conn)
		}
	}
	if err != nil {
		return err
	}
	return conn.Script(`select pg_advisory_unlock`+makers, nil)
}

// missing is a schema that nobody has made yet.
type missing string

func (m missing) Error() string { return "no program has used the schema " + string(m) + " yet" }
func (m missing) Unwrap() error { return fs.ErrNotExist }

func (s *Server) checkSchema(conn *Conn) error {
	// Asking first keeps an error out of the server's log.
	exists := false
	err := conn.Script(fmt.Sprintf(`select to_regclass('"%s".version') is not null`, s.schema), func(r *Row) { exists = r.Text() == "t" })
	if err != nil {
		return err
	} else if !exists {
		return missing(s.schema)
	}
	var version int
	var id uint64
	err = conn.Script(`select version, space from version`, func(r *Row) {
		version, _ = strconv.Atoi(r.Text())
		id, _ = strconv.ParseUint(r.Text(), 10, 64)
	})
	const undefinedColumn = "42703"
	switch {
	case err != nil && Code(err) != undefinedColumn:
		return err
	case version > Version:
		return fmt.Errorf("the schema %s has version %d, which is newer than this release's %d; upgrade legacylock", s.schema, version, Version)
	case version < 1:
		return fmt.Errorf("the schema %s is damaged or is not legacylock's; name another in LEGACYLOCK_POSTGRES_SCHEMA", s.schema)
	}
	s.id.Store(id)
	return nil
}

// makeSchema is one transaction. It uses an empty schema that is already there,
// so the role need not be allowed to create one.
func (s *Server) makeSchema(conn *Conn) error {
	err := conn.Script(fmt.Sprintf(`
		do $$ begin if to_regnamespace('"%[1]s"') is null then create schema "%[1]s"; end if; end $$;
		create table version (version int not null, space bigint not null);
		insert into version values (%d, %d);
		%s`, s.schema, Version, rand.Int64(), strings.Join(s.scripts, "\n")), nil)
	const noPrivilege = "42501"
	if Code(err) == noPrivilege {
		return fmt.Errorf("the role may not make the schema %s; grant it CREATE on the database, or make the schema and give it to the role", s.schema)
	}
	return err
}
