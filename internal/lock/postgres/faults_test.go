package postgres_test

import (
	"errors"
	"fmt"
	"io"
	"net"
	"strconv"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5/pgproto3"
	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/record/postgres"
)

func connOf(t *testing.T, session lock.Session) *link.Conn {
	conn, err := session.(postgres.Task).Conn()
	require.NoError(t, err)
	return conn
}

func exclusively(session lock.Session, name string, wait bool) (lock.Ref, error) {
	return session.Acquire(&lock.Request{Owner: 1, Resource: *named(name), Hash: named(name).Hash(), Mode: lock.Exclusive, Wait: wait})
}

func TestAReloadCannotMakeCommitsAsynchronous(t *testing.T) {
	t.Parallel()
	var setting string
	conn := connOf(t, begin(t, harness.NewPostgresSpace(t).Backend().Locks, patient(0)))
	require.NoError(t, conn.Script(`select setting || ' by ' || source from pg_settings where name = 'synchronous_commit'`, func(r *link.Row) { setting = r.Text() }))
	require.Equal(t, "on by session", setting)
}

// V waits for A, A for a terminal's lock, and one of the terminal's tasks for V.
// Its other task frees the lock and ends while V's search is reading.
func TestATaskThatEndsDuringASearchMakesNoDeadlock(t *testing.T) {
	t.Parallel()
	server := harness.SharedServer(t)
	s := server.NewSpace(t)
	space := s.Backend().Locks
	v, a, w, gate := begin(t, space, patient(0)), begin(t, space, patient(0)), begin(t, space, patient(7)), connOf(t, begin(t, space, patient(0)))
	runner, err := space.Begin(patient(7))
	require.NoError(t, err)
	await := func(sql, want string) { harness.Await(t, sql, func() bool { return server.Ask(t, sql) == want }) }
	require.NoError(t, gate.Script(`select pg_advisory_lock(4242, 1)`, nil))
	require.NoError(t, connOf(t, v).Script(fmt.Sprintf(`set test.gated = 'y';
		do $$ begin execute replace(pg_get_functiondef('alive'::regproc), '.alive(', '.really_alive('); end $$;
		create or replace function alive(task bigint) returns boolean language plpgsql as $$ begin
			if task = %d and current_setting('test.gated', true) = 'y' and current_query() like '%%from entries%%' then
				perform pg_advisory_xact_lock_shared(4242, 1);
			end if;
			return really_alive(task);
		end $$`, a.ID()), nil))

	require.NoError(t, runner.Keep(&lock.KeepRequest{ID: "K", Resource: *named("k"), Mode: lock.Exclusive}))
	ofV, errV := exclusively(v, "v", false)
	ofA, errA := exclusively(a, "a", false)
	require.NoError(t, errors.Join(errV, errA))
	wait := func(session lock.Session, name string) chan error {
		outcome := make(chan error, 1)
		go func() {
			_, err := exclusively(session, name, true)
			outcome <- err
		}()
		return outcome
	}
	forW, forA := wait(w, "v"), wait(a, "k")
	await(`select count(*) from `+s.Schema()+`.waits`, "2")
	forV := wait(v, "a")
	await(`select count(*) from pg_locks where classid = 4242 and not granted`, "1")
	require.NoError(t, errors.Join(runner.Drop("K"), runner.End(), <-forA))
	require.NoError(t, errors.Join(gate.Script(`select pg_advisory_unlock(4242, 1)`, nil), a.Release(ofA)))
	require.NoError(t, errors.Join(<-forV, v.Release(ofV), <-forW))
}

// stallingServer lets a client log in, and then says no more.
func stallingServer(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	serve := func(client net.Conn) {
		defer client.Close()
		wire := pgproto3.NewBackend(client, client)
		if first, _ := wire.ReceiveStartupMessage(); first != nil {
			if _, isLogin := first.(*pgproto3.StartupMessage); isLogin {
				wire.Send(&pgproto3.AuthenticationOk{})
				wire.Send(&pgproto3.BackendKeyData{ProcessID: 1, SecretKey: []byte{1, 2, 3, 4}})
				wire.Send(&pgproto3.ReadyForQuery{TxStatus: 'I'})
				_ = wire.Flush()
				_, _ = io.Copy(io.Discard, client)
			}
		}
	}
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go serve(client)
		}
	}()
	return listener.Addr().String()
}

// While the client moves on to the next host, it also dials the first again to cancel its query.
func TestAnAbandonedSessionEndsThoughAnEarlierHostStalled(t *testing.T) {
	t.Parallel()
	stalling := stallingServer(t)
	for n := range 4 {
		t.Run(strconv.Itoa(n), func(t *testing.T) {
			t.Parallel()
			s := harness.NewPostgresSpace(t)
			url, _, _ := strings.Cut(s.Env["LEGACYLOCK_POSTGRES"], "?")
			url = strings.Replace(url, "@", "@"+stalling+",", 1) + "?sslmode=disable&connect_timeout=2"
			other := begin(t, s.Backend().Locks, patient(0))
			a, err := s.With("LEGACYLOCK_POSTGRES=" + url).Backend().Locks.Begin(patient(0))
			require.NoError(t, err)
			_, err = exclusively(a, "r", false)
			require.NoError(t, err)
			_ = connOf(t, a).Abandon(errors.New("in doubt"))
			harness.Await(t, "the lock is free", func() bool {
				_, err := exclusively(other, "r", false)
				return err == nil
			})
		})
	}
}
