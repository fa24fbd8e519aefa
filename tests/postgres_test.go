package tests

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
	"github.com/legacylock/legacylock/internal/harness/scratch"
)

const locksGone = "its locks are gone"

func TestPostgresALostTaskIsToldOnceAndANewOneBegins(t *testing.T) {
	t.Parallel()
	server := harness.SharedServer(t)
	space := server.NewSpace(t)
	a := otherHolding(space, "R")
	server.EndSessions(t, a.PID())
	// A nested ENQ asks the server nothing.
	require.Equal(t, codes.IOErr, tryENQ(a, "R"))
	require.Contains(t, a.Message(), locksGone+" (PostgreSQL: terminating connection due to administrator command)")
	require.Equal(t, codes.Normal, tryENQ(a, "S"))
	require.Equal(t, []string{"S"}, namesHeldBy(space, "OTHER"))

	waiter := space.Actor("waiter")
	eib := beginENQ(waiter, "S", false)
	require.True(t, waiter.Waits())
	server.EndSessions(t, waiter.PID())
	waiter.Return()
	require.Equal(t, codes.IOErr, eib.Resp())
	require.Contains(t, waiter.Message(), locksGone)

	// Between tasks there is nothing to lose.
	a.Call("LLENDTASK")
	server.EndSessions(t, a.PID())
	require.Equal(t, codes.Normal, tryENQ(a, "S"))
}

func TestPostgresALostTasksWritesDoNotLand(t *testing.T) {
	t.Parallel()
	server := harness.SharedServer(t)
	space := server.NewSpace(t).With("LEGACYLOCK_TS_RECOVERABLE=*")
	space.Tool("ksam", "build", "STOCK", "--record-size", "4", "--key", "B,1,4").Succeed()
	a := space.Actor("a")
	table, status, eib := harness.Filetable("STOCK", 2, 2), make([]byte, 2), harness.NewEIB()
	write := func(key string) codes.KSAM {
		a.Call("CKWRITE", table, status, []byte(key), harness.Half(4))
		return harness.KSAMStatus(status)
	}
	a.Call("CKOPENSHR", table, status)
	a.Call("CKLOCK", table, status, harness.Half(1))
	require.Equal(t, codes.KSAMOK, write("kept"))
	a.Call("CICSWRITEQ", eib, harness.Text("PAY", 16), []byte("x"), harness.Half(1))
	require.Equal(t, codes.Normal, eib.Resp())

	server.EndSessions(t, a.PID())
	require.Equal(t, codes.KSAMFailure, write("lost"))
	require.Contains(t, a.Message(), locksGone)
	require.Equal(t, codes.KSAMNotOpen, write("lost"))
	a.Exit(0)
	require.Equal(t, "kept\n", space.Tool("ksam", "dump", "STOCK").Succeed())
	space.Play(`b: READQ PAY item=1 -> QIDERR`)
}

func TestPostgresADroppedSchemaIsALostSession(t *testing.T) {
	t.Parallel()
	server := harness.SharedServer(t)
	space := server.NewSpace(t)
	a := otherHolding(space, "R")
	server.Ask(t, `drop schema `+space.Schema()+` cascade`)
	otherHolding(space, "R")
	require.Equal(t, codes.IOErr, tryENQ(a, "S"))
	require.Contains(t, a.Message(), locksGone)
	require.Equal(t, codes.EnqBusy, tryENQ(a, "R"))
}

const (
	idmsReady = `
		a: IDMSBIND                      -> 0000
		a: IDMSREADY ALL SHARED UPDATE   -> 0000`
	storeEverything = `
		all: env LEGACYLOCK_TS_RECOVERABLE=PAY LEGACYLOCK_TERMINAL=T1
		tool: ksam build /prod/STOCK --record-size 8 --key B,1,2 --key B,3,2,DUP --limit 3 -> 0
		file: input "01aa\n02aa\n"
		tool: ksam load /prod/STOCK input -> 0` + idmsReady + `
		a: IDMSACCESS FIND EMPLOYEE 7    -> 0000
		a: IDMSKEEP EXCLUSIVE K EMPLOYEE -> 0000
		a: IDMSKEEP NOTIFY W EMPLOYEE    -> 0000
		a: WRITEQ NOTES first            -> NORMAL
		a: WRITEQ PAY kept               -> NORMAL
		a: SYNCPOINT                     -> NORMAL
		a: WRITEQ PAY undone item=1 REWRITE -> NORMAL
		a: ENQ R TASK                    -> NORMAL`
	findEverything = `
		all: env LEGACYLOCK_WAIT_LIMIT=0.01 DD_STOCK=/prod/STOCK
		tool: locks                      -> 0 "T1"
		tool: ksam verify STOCK          -> 0` + idmsReady + `
		a: IDMSACCESS FIND EMPLOYEE 7    -> 0329
		b: env LEGACYLOCK_TERMINAL=T1
		b: ENQ R NOSUSPEND               -> NORMAL
		b: IDMSBIND                      -> 0000
		b: IDMSKEEP TEST W               -> 0000
		b: READQ NOTES item=1            -> NORMAL data=first
		b: READQ PAY item=1              -> NORMAL data=kept
		b: CKOPEN STOCK                  -> 00
		b: CKREADBYKEY STOCK aa keyloc=3 -> 02 01aa
		b: CKWRITE STOCK 00aa            -> 02
		b: CKWRITE STOCK 04zz            -> 24`
)

func TestPostgresKeepsWhatIsStoredThroughARestart(t *testing.T) {
	t.Parallel()
	// Left to itself, this server would acknowledge changes long before it wrote them.
	server := harness.NewServer(t, scratch.Options{Settings: []string{"synchronous_commit = off", "wal_writer_delay = 10s"}})
	for _, mode := range []string{"immediate", "fast"} {
		space := server.NewSpace(t)
		space.Play(storeEverything)
		survivor := otherHolding(space, "S")
		server.Restart(t, mode)
		space.Play(findEverything)
		require.Equal(t, codes.IOErr, tryENQ(survivor, "S"))
		require.Contains(t, survivor.Message(), locksGone)
		require.Equal(t, codes.Normal, tryENQ(survivor, "S"))
	}
}

func restore(t *testing.T, server *harness.Server, dump string) {
	psql := server.Client("psql", "--no-psqlrc", "--single-transaction", "--set", "ON_ERROR_STOP=on")
	psql.Stdin = strings.NewReader("set role " + scratch.Role + ";\n" + dump)
	out, err := psql.CombinedOutput()
	require.NoError(t, err, string(out))
}

func TestPostgresADumpRestores(t *testing.T) {
	t.Parallel()
	server := harness.SharedServer(t)
	space := server.NewSpace(t)
	space.Play(storeEverything)
	dump, err := server.Client("pg_dump", "--no-owner", "--schema", space.Schema()).Output()
	require.NoError(t, err)
	server.Ask(t, `drop schema `+space.Schema()+` cascade`)
	restore(t, server, string(dump))
	space.Play(findEverything)
}

// The file is a dump of what storeEverything leaves. It never changes.
func TestPostgresSchemaOfVersion1Opens(t *testing.T) {
	t.Parallel()
	server := harness.SharedServer(t)
	dump, err := os.ReadFile("testdata/postgres-version1.sql")
	require.NoError(t, err)
	restore(t, server, string(dump))
	defer server.Ask(t, `drop schema version1 cascade`)
	server.NewSpace(t).With("LEGACYLOCK_POSTGRES_SCHEMA=version1").Play(findEverything)
}

func TestPostgresKnowsAFileByItsWholeName(t *testing.T) {
	t.Parallel()
	space := harness.NewPostgresSpace(t)
	space.Play(`
		tool: ksam build /prod/STOCK --record-size 4 --key B,1,4  -> 0
		tool: ksam build /PROD//stock --record-size 4 --key B,1,4 -> 1 "exists"
		tool: ksam build /test/STOCK --record-size 4 --key B,1,4  -> 0
		tool: ksam build "x'; --\\" --record-size 4 --key B,1,4   -> 0
		a: env DD_STOCK=/prod/STOCK
		b: env COB_FILE_PATH=/Prod
		c: env DD_STOCK=/test/STOCK
		a: CKOPEN STOCK       -> 00
		b: CKOPEN stock       -> 9/91
		c: CKOPEN STOCK       -> 00
		d: CKOPEN STOCK       -> 9/52
		tool: ksam build Stock --record-size 4 --key B,1,4        -> 0`)
	require.NoFileExists(t, filepath.Join(space.Dir, "Stock"))
	space.Dir = t.TempDir()
	space.Play(`d: CKOPEN STOCK -> 00`)
}

func TestPostgresFilesMoveByDumpAndLoad(t *testing.T) {
	t.Parallel()
	local, remote := harness.NewSpace(t), harness.NewPostgresSpace(t)
	var records strings.Builder
	for n := range 30000 {
		fmt.Fprintf(&records, "%06d%02d\x00\n\xff\\", n, n%7)
	}
	data := records.String()
	for _, space := range []*harness.Space{local, remote, local} {
		space.Tool("ksam", "build", "STOCK", "--record-size", "12", "--key", "B,1,6", "--key", "N,7,2,DUP", "--binary", "--replace").Succeed()
		space.Tool("ksam", "load", "--fixed", "STOCK", space.WriteFile("input", data)).Succeed()
		space.Tool("ksam", "verify", "STOCK").Succeed()
		data = space.Tool("ksam", "dump", "--fixed", "STOCK").Succeed()
		require.True(t, data == records.String(), "the dump differs from what was loaded") //nolint:testifylint // too long to print
	}
}

func TestPostgresAForkedChildKeepsNoSessionAlive(t *testing.T) {
	t.Parallel()
	space := harness.NewPostgresSpace(t)
	parent, other := space.Start(harness.CompileC(t, "testdata/fork.c"), "fork"), space.Actor("other")
	parent.AwaitOutput("child refused")
	require.Equal(t, codes.EnqBusy, tryENQ(other, "PARENT"))
	// The child lives until it is told to go.
	parent.Kill()
	require.Equal(t, codes.Normal, tryENQ(other, "PARENT"))
	parent.Say("")
}

func TestPostgresCostsOneConnectionAndOneRoundTrip(t *testing.T) {
	t.Parallel()
	server := harness.SharedServer(t)
	p := server.NewSpace(t).Start(harness.CompileC(t, "testdata/postgres_trips.c"))
	p.AwaitOutput("done")
	require.Equal(t, "ENQ 1\nnested ENQ 0\nnested DEQ 0\nDEQ 1\nsyncpoint 1\ndone\n", p.Stdout())
	require.Equal(t, "1", server.Sessions(t, p.PID()))
}

func TestPostgresAHostThatClosesTheSocketIsToldAndLeftAlone(t *testing.T) {
	t.Parallel()
	require.Equal(t, "done\n", harness.NewPostgresSpace(t).Run(harness.CompileC(t, "testdata/postgres_closer.c")).Succeed())
}
