package cicsenq_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
	"github.com/legacylock/legacylock/internal/record"
	"github.com/legacylock/legacylock/internal/record/sqlite"
)

func storePath(s *harness.Space) string { return filepath.Join(s.Env["LEGACYLOCK_DIR"], "queues.db") }

func withStore(t *testing.T, s *harness.Space, job func(*sqlite.Conn)) {
	conn, err := sqlite.Open(storePath(s), sqlite.Options{})
	require.NoError(t, err)
	defer func() { require.NoError(t, conn.Close()) }()
	job(conn)
}

// requireTidy checks that the store is whole, and holds nothing but settled queues.
func requireTidy(t *testing.T, s *harness.Space) {
	withStore(t, s, func(conn *sqlite.Conn) {
		for _, query := range []string{
			"SELECT count(*) FROM pragma_integrity_check WHERE integrity_check <> 'ok'",
			"SELECT count(*) FROM originals",
			"SELECT count(*) FROM queues WHERE unit <> 0",
			"SELECT count(*) - (SELECT coalesce(sum(items), 0) FROM queues) FROM items",
		} {
			n, err := conn.Number(query)
			require.NoError(t, err)
			require.Zero(t, n, query)
		}
	})
}

func recoverableSpace(t *testing.T) *harness.Space {
	t.Parallel()
	return harness.NewSpace(t).With("LEGACYLOCK_TS_RECOVERABLE=*")
}

// The sample has a plain queue, and a unit of work that was killed after changing three others.
func TestQueueStoreOfFormat1Opens(t *testing.T) {
	s := harness.NewSpace(t)
	sample, err := os.ReadFile("testdata/queues-format-1.db")
	require.NoError(t, err)
	s.WriteFile("space/queues.db", string(sample))
	s.Play(`
		a: READQ PLAIN          -> NORMAL data=two items=2
		a: READQ RKEPT item=1   -> NORMAL data=one items=1
		a: READQ RGONE          -> NORMAL data=old
		a: READQ RMADE          -> QIDERR
		a: WRITEQ PLAIN three   -> NORMAL item=3
		a: WRITEQ RKEPT two     -> NORMAL item=2
		a: SYNCPOINT ROLLBACK   -> NORMAL
		a: READQ PLAIN          -> NORMAL data=three
		a: READQ RKEPT item=2   -> ITEMERR`)
	requireTidy(t, s)
}

// A reboot starts the table afresh, and so hands out the same task ids again.
func TestQueuesOutliveTheLockTable(t *testing.T) {
	s := recoverableSpace(t)
	s.Play(`
		a: WRITEQ PAY kept -> NORMAL
		a: SYNCPOINT       -> NORMAL
		a: WRITEQ PAY lost -> NORMAL`)
	files, err := os.ReadDir(s.Env["LEGACYLOCK_DIR"])
	require.NoError(t, err)
	for _, file := range files {
		if !strings.HasPrefix(file.Name(), "queues.db") {
			require.NoError(t, os.Remove(filepath.Join(s.Env["LEGACYLOCK_DIR"], file.Name())))
		}
	}
	s.Play(`
		a: ENQ FIRST       -> NORMAL
		b: READQ PAY       -> NORMAL data=kept items=1
		a: WRITEQ PAY next -> NORMAL item=2`)
}

func TestQueuesThatNobodyNamesAgainAreCleared(t *testing.T) {
	s := recoverableSpace(t)
	s.Play(`
		a: WRITEQ TERM0001 lost -> NORMAL
		a: kill
		b: WRITEQ TERM0002 kept -> NORMAL
		b: exit`)
	requireTidy(t, s)
}

func TestQueueStoreThatCannotBeUsed(t *testing.T) {
	for name, fault := range map[string]struct{ sql, message string }{
		"newer":        {"PRAGMA user_version = 2", "upgrade legacylock"},
		"foreign":      {"PRAGMA application_id = 7", "is not a legacylock queue store"},
		"missing item": {"DELETE FROM items", "item 1 is missing"},
	} {
		t.Run(name, func(t *testing.T) {
			s := recoverableSpace(t)
			s.Play("a: WRITEQ PAY one -> NORMAL\na: exit")
			withStore(t, s, func(conn *sqlite.Conn) { require.NoError(t, conn.Script(fault.sql)) })
			a, eib := s.Actor("a"), harness.NewEIB()
			a.Call("CICSREADQ", eib, harness.Text("PAY", 16), make([]byte, 9), harness.Half(9))
			require.Equal(t, codes.IOErr, eib.Resp())
			require.Contains(t, a.Message(), fault.message)
		})
	}
	t.Run("not a database", func(t *testing.T) {
		s, text := recoverableSpace(t), strings.Repeat("notes\n", 1000)
		path := s.WriteFile("space/queues.db", text)
		s.Play("a: WRITEQ PAY one -> IOERR\na: message -> queues.db damaged\na: ENQ PAY -> NORMAL")
		left, err := os.ReadFile(path)
		require.NoError(t, err)
		require.Equal(t, text, string(left))
	})
}

func TestQueueStoreDeletedWhileInUse(t *testing.T) {
	s := recoverableSpace(t)
	a, eib := s.Actor("a"), harness.NewEIB()
	playOn(a, "WRITEQ PAY")
	require.NoError(t, os.Remove(storePath(s)))
	a.Call("CICSSYNC", eib)
	require.Equal(t, codes.IOErr, eib.Resp())
	require.Contains(t, a.Message(), `cannot commit TS queue "PAY"`)
	s.Play("b: WRITEQ LOG one -> IOERR\nb: message -> \"deleted or replaced\"")
	a.Exit(0)
	require.Contains(t, a.Stderr(), "backed out at exit")
	s.Play("b: WRITEQ PAY one -> NORMAL item=1")
}

// One after another, the tasks would take ten minutes to give up.
func TestTasksBehindAStoppedWriterGiveUpTogether(t *testing.T) {
	const tasks = 300
	s := recoverableSpace(t)
	s.Play("a: WRITEQ PAY one -> NORMAL\na: exit")
	store, err := sqlite.OpenQueues(s.Env["LEGACYLOCK_DIR"], sqlite.Options{})
	require.NoError(t, err)
	write := func() error {
		_, err := store.Change(&record.QueueChange{Queue: []byte("LOG"), Data: []byte("x")})
		return err
	}
	withStore(t, s, func(stopped *sqlite.Conn) {
		require.NoError(t, stopped.Script("BEGIN IMMEDIATE"))
		results := make(chan error, tasks)
		for range tasks {
			go func() { results <- write() }()
		}
		harness.Await(t, "every task has given up", func() bool { return len(results) == tasks })
		for range tasks {
			require.ErrorIs(t, <-results, record.ErrInUse)
		}
	})
	require.NoError(t, write())
	require.NoError(t, store.Close())
}

func TestQueueOnAFullDisk(t *testing.T) {
	s := recoverableSpace(t)
	a, eib := s.Actor("a"), harness.NewEIB()
	playOn(a, "WRITEQ PAY", "SYNC", "WRITEQ PAY")
	limitFiles(t, a, 1)
	a.Call("CICSWRITEQ", eib, harness.Text("PAY", 16), []byte("x"), harness.Half(1))
	require.Equal(t, codes.NoSpace, eib.Resp())

	// A syncpoint that fails leaves the unit of work to go on.
	a.Call("CICSSYNC", eib)
	require.Equal(t, codes.NoSpace, eib.Resp())
	s.Play("b: READQ PAY -> NORMAL items=2\nb: WRITEQ PAY x -> waits")
	limitFiles(t, a, 1<<30)
	playOn(a, "SYNC", "WRITEQ PAY")

	// A rollback needs no room.
	limitFiles(t, a, 1)
	a.Call("CICSSYNC", eib, harness.Flag(true))
	require.Equal(t, codes.Normal, eib.Resp())
	limitFiles(t, a, 1<<30)
	playOn(a, "WRITEQ PAY", "SYNC")
	require.Len(t, a.QueueItems("PAY"), 3)
}

// limitFiles sets the actor's ulimit -f, in bytes.
func limitFiles(t *testing.T, a *harness.Actor, size uint64) {
	var limit unix.Rlimit
	require.NoError(t, unix.Prlimit(a.PID(), unix.RLIMIT_FSIZE, nil, &limit))
	limit.Cur = size
	require.NoError(t, unix.Prlimit(a.PID(), unix.RLIMIT_FSIZE, &limit, nil))
}

func TestQueueStoreHasTheFoldersPermissions(t *testing.T) {
	for folder, want := range map[os.FileMode]os.FileMode{0o700: 0o600, 0o770 | os.ModeSetgid: 0o660} {
		s := harness.NewSpace(t)
		require.NoError(t, os.Mkdir(s.Env["LEGACYLOCK_DIR"], 0o700))
		require.NoError(t, os.Chmod(s.Env["LEGACYLOCK_DIR"], folder))
		playOn(s.Actor("a"), "WRITEQ PAY")
		for _, suffix := range []string{"", "-wal", "-shm"} {
			info, err := os.Stat(storePath(s) + suffix)
			require.NoError(t, err)
			require.Equal(t, want, info.Mode(), suffix)
		}
	}
}

func TestQueuesAreSyncedAtASyncpointOrAtOnce(t *testing.T) {
	t.Parallel()
	program := harness.CompileC(t, "testdata/queue_killed.c", "-ldl")
	for setting, atOnce := range map[string]bool{"": false, "full": true} {
		s := harness.NewSpace(t).With("LEGACYLOCK_SYNC=" + setting)
		p := s.Run("strace", "-f", "-y", "-e", "trace=fsync,fdatasync,write", program, "0", "+FIRST", "+SECOND", "commit")
		p.Succeed()
		syncedBetween := func(from, to string) bool {
			_, rest, started := strings.Cut(p.Stderr(), from)
			calls, _, ended := strings.Cut(rest, to)
			require.True(t, started && ended, p.Stderr())
			return strings.Contains(calls, "queues.db-wal")
		}
		require.Equal(t, atOnce, syncedBetween("+FIRST", "+SECOND"))
		require.True(t, syncedBetween("+FIRST", "commit"))
	}
}
