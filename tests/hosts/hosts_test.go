//go:build hosts

package hosts

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
)

const gone = "its locks are gone"

func beginENQ(a *harness.Actor, name string) harness.EIB {
	eib := harness.NewEIB()
	a.Begin("CICSENQ", eib, []byte(name), harness.Half(len(name)))
	return eib
}

func enq(a *harness.Actor, name string) codes.Resp {
	eib := beginENQ(a, name)
	a.Return()
	return eib.Resp()
}

func buildTotals(space *harness.Space) {
	space.Tool("ksam", "build", "TOTALS", "--record-size", "16", "--key", "B,1,8").Succeed()
	space.Tool("ksam", "load", "TOTALS", space.WriteFile("input", "VISITS  00000000\n")).Succeed()
}

// totals is an actor's open of that file.
type totals struct {
	*harness.Actor
	table, status []byte
}

func openTotals(t *testing.T, a *harness.Actor) *totals {
	f := &totals{a, harness.Filetable("TOTALS", 2, 1), make([]byte, 2)}
	f.begin("CKOPENSHR")
	require.Equal(t, codes.KSAMOK, f.finish())
	return f
}

func (f *totals) begin(symbol string, parameters ...[]byte) {
	f.Begin(symbol, append([][]byte{f.table, f.status}, parameters...)...)
}

func (f *totals) beginLock() { f.begin("CKLOCK", harness.Half(1)) }
func (f *totals) beginRewrite(count int) {
	f.begin("CKREWRITE", fmt.Appendf(nil, "VISITS  %08d", count), harness.Half(16))
}

func (f *totals) finish() codes.KSAM {
	f.Return()
	return harness.KSAMStatus(f.status)
}

func TestATotalIsExact(t *testing.T) {
	_, space, east, west := network(t)
	addup := harness.CompileCOBOL(t, harness.Path(t, "cobol-examples", "ksam", "addup.cbl"))
	buildTotals(space)
	for _, p := range []*harness.Process{east.start(addup, "250"), west.start(addup, "250"), east.start(addup, "250"), west.start(addup, "250")} {
		p.Succeed()
	}
	require.Equal(t, "VISITS  00001000\n", space.Tool("ksam", "dump", "TOTALS").Succeed())
	space.Check()
}

func TestADeadlockAcrossHostsHasOneVictim(t *testing.T) {
	_, _, east, west := network(t)
	a, b := east.actor("a"), west.actor("b")
	require.Equal(t, codes.Normal, enq(a, "X"))
	require.Equal(t, codes.Normal, enq(b, "Y"))
	survivor := beginENQ(a, "Y")
	require.True(t, a.Waits())
	beginENQ(b, "X")
	require.Equal(t, codes.AbendExit, b.Wait())
	require.Contains(t, b.Stderr(), fmt.Sprintf(`B (pid %d on west) waits for ENQ "X", held by A (pid %d on east)`, b.PID(), a.PID()))
	a.Return()
	require.Equal(t, codes.Normal, survivor.Resp())
}

func TestAKilledClientsLockGoesToTheOtherHost(t *testing.T) {
	_, _, east, west := network(t)
	a, b := east.actor("a"), west.actor("b")
	require.Equal(t, codes.Normal, enq(a, "X"))
	eib := beginENQ(b, "X")
	require.True(t, b.Waits())
	a.Kill()
	b.Return()
	require.Equal(t, codes.Normal, eib.Resp())
}

func TestTheWorkAreaStaysOnItsHost(t *testing.T) {
	_, _, east, west := network(t)
	try := func(a *harness.Actor) codes.Resp {
		eib := harness.NewEIB()
		a.CallArgs("CICSENQ", a.Ref(eib), harness.Value(a.WorkArea()+8), a.Ref(nil), a.Ref(nil), a.Ref(harness.Flag(true)))
		return eib.Resp()
	}
	require.Equal(t, codes.Normal, try(east.actor("a")))
	require.Equal(t, codes.EnqBusy, try(east.actor("b")))
	require.Equal(t, codes.Normal, try(west.actor("c")))
}

func TestAHostThatIsCutOffLosesItsLocksAndCannotWrite(t *testing.T) {
	for setting, limit := range map[string]time.Duration{"": 30 * time.Second, "10": 10 * time.Second} {
		t.Run(limit.String(), func(t *testing.T) {
			_, space, east, west := network(t, "LEGACYLOCK_POSTGRES_TIMEOUT="+setting)
			buildTotals(space)
			writer, idler := openTotals(t, east.actor("writer")), east.actor("idler")
			writer.beginLock()
			require.Equal(t, codes.KSAMOK, writer.finish())
			require.Equal(t, codes.Normal, enq(idler, "X"))
			heir, other := openTotals(t, west.actor("heir")), west.actor("other")
			heir.beginLock()
			require.True(t, heir.Waits())
			eib := beginENQ(other, "X")
			require.True(t, other.Waits())

			east.cut()
			start := time.Now()
			writer.beginRewrite(1) // the kernel keeps sending this
			other.Return()
			require.Equal(t, codes.Normal, eib.Resp())
			// The cut-off host already knows, though a nested ENQ asks the server nothing.
			require.Equal(t, codes.IOErr, enq(idler, "X"))
			require.Contains(t, idler.Message(), gone)
			require.Equal(t, codes.KSAMOK, heir.finish())
			require.Less(t, time.Since(start), limit)
			heir.beginRewrite(2)
			require.Equal(t, codes.KSAMOK, heir.finish())

			east.mend()
			require.Equal(t, codes.KSAMFailure, writer.finish())
			require.Contains(t, writer.Message(), gone)
			writer.beginRewrite(3)
			require.Equal(t, codes.KSAMNotOpen, writer.finish())
			harness.Await(t, "a new task begins", func() bool { return enq(idler, "Y") == codes.Normal })
			require.Equal(t, "VISITS  00000002\n", space.Tool("ksam", "dump", "TOTALS").Succeed())
			space.Check()
		})
	}
}

// This is the slowest case: news for the vanished task starts the server's clock again.
func TestALockGrantedToAVanishedWaiterIsFreedInTime(t *testing.T) {
	const limit = 15 * time.Second
	_, _, east, west := network(t, "LEGACYLOCK_POSTGRES_TIMEOUT=15")
	holder, vanished, heir := west.actor("holder"), east.actor("vanished"), west.actor("heir")
	require.Equal(t, codes.Normal, enq(holder, "X"))
	lost := beginENQ(vanished, "X")
	require.True(t, vanished.Waits())
	eib := beginENQ(heir, "X")
	require.True(t, heir.Waits())
	east.cut()
	start := time.Now()
	vanished.Return()
	require.Equal(t, codes.IOErr, lost.Resp())
	holder.Exit(0)
	heir.Return()
	require.Equal(t, codes.Normal, eib.Resp())
	require.Less(t, time.Since(start), limit)
}

func TestAStoppedProcessOutlastsTheTimeout(t *testing.T) {
	_, space, east, west := network(t, "LEGACYLOCK_POSTGRES_TIMEOUT=10")
	stopped := east.actor("stopped")
	require.Equal(t, codes.Normal, enq(stopped, "X"))
	stopped.Stop()
	west.space = west.space.With("LEGACYLOCK_WAIT_LIMIT=11")
	waiter := west.actor("waiter")
	beginENQ(waiter, "X")
	require.Equal(t, codes.AbendExit, waiter.Wait())
	require.Contains(t, waiter.Stderr(), "the wait limit passed")
	stopped.Continue()
	require.Equal(t, codes.Normal, enq(stopped, "Y"))
	require.Len(t, space.Entries(), 2)
}

func TestARestartUnderLoadLosesNoAcknowledgedWrite(t *testing.T) {
	server, space, east, west := network(t, "LEGACYLOCK_TS_RECOVERABLE=*")
	program := harness.CompileC(t, "testdata/writer.c")
	space.Tool("ksam", "build", "LEDGER", "--record-size", "8", "--key", "B,1,8").Succeed()
	writers := []*harness.Process{east.start(program, "E"), west.start(program, "W"), east.start(program, "F"), west.start(program, "X")}
	awaitProgress := func() {
		for _, w := range writers {
			before := len(w.Stdout())
			harness.Await(t, "a writer goes on", func() bool { return w.Ended() || strings.Count(w.Stdout()[before:], "queued") >= 10 })
		}
	}
	for _, mode := range []string{"immediate", "fast", "immediate"} {
		awaitProgress()
		server.Restart(t, mode)
	}
	awaitProgress()
	for _, w := range writers {
		require.NoError(t, w.Stdin.Close())
		w.Succeed()
	}

	stored := map[string][]string{
		"written": strings.Fields(space.Tool("ksam", "dump", "LEDGER").Succeed()),
		"queued":  space.Actor("reader").QueueItems("LEDGER"),
	}
	for _, w := range writers {
		require.GreaterOrEqual(t, strings.Count(w.Stdout(), gone), 1)
		for line := range strings.Lines(w.Stdout()) {
			if verb, key, _ := strings.Cut(strings.TrimSpace(line), " "); verb != "failed" {
				require.Contains(t, stored[verb], key, "%s, and then lost", verb)
			}
		}
	}
	space.Tool("ksam", "verify", "LEDGER").Succeed()
	space.Check()
}
