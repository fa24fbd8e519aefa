package proof

import (
	"bytes"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
)

type entry struct {
	name string
	args [][]byte
}

// goodCalls is a call of every entry point, in an order in which they succeed.
// A buffer is as long as any halfword can say, because C declares no sizes.
func goodCalls(a *harness.Actor) []entry {
	x, half, full, yes := harness.Text, harness.Half, harness.Full, harness.Flag(true)
	eib, data, status := harness.NewEIB(), x("K1", 1<<15), x("", 2)
	table, idms, dbms, pcb := a.Block("filetable", 16), a.Block("idms", 96), a.Block("dbms", 44), a.Block("pcb", 16)
	copy(table, slices.Concat(half(0), x("STOCK", 8), half(2), half(2)))
	copy(pcb, "PROOF       A   ")
	keep := func(operation string) []byte {
		return slices.Concat(x(operation, 16), x("ID", 16), x("ITEM", 16), x("", 16))
	}
	path := x(string(slices.Concat(half(2), x("ROOT", 8), half(1), x("K", 256), x("CHILD", 8), half(1))), 2+15*266)
	call := func(name string, args ...[]byte) entry { return entry{name, args} }
	return []entry{
		call("LLTERMINAL", x("T1", 8)), call("LLMESSAGE", x("", 200)),
		call("CICSENQ", eib, data, half(2), full(246), yes), call("CICSCWA", eib, x("", 8)),
		call("CICSWRITEQ", eib, x("Q", 16), data, half(2), half(1), harness.Flag(false)),
		call("CICSREADQ", eib, x("Q", 16), data, half(2), half(1), half(0)), call("CICSDELETEQ", eib, x("Q", 16)),
		call("CICSDEQ", eib, data, half(2), full(233)), call("CICSSYNC", eib, yes),
		call("CKOPEN", table, status), call("CKCLOSE", table, status), call("CKOPENSHR", table, status), call("CKLOCK", table, status, half(1)),
		call("CKWRITE", table, status, data, half(16)), call("CKSTART", table, status, half(2), data, half(1), half(1)),
		call("CKREAD", table, status, data, half(16)), call("CKREADBYKEY", table, status, data, x("K1", 256), half(1), half(16)),
		call("CKREWRITE", table, status, data, half(16)), call("CKDELETE", table, status), call("CKUNLOCK", table, status),
		call("CKERROR", status, x("", 4)),
		call("IDMSBIND", idms, x("PROOF", 8)), call("IDMSREADY", idms, x("REGION", 16), x("SHARED UPDATE", 20)),
		call("IDMSACCESS", idms, x("MODIFY", 16), x("ITEM", 16), full(1), x("ITEM-LINE", 256)), call("IDMSCURRENT", idms, x("ITEM", 16)),
		call("IDMSKEEPCUR", idms, x("REGION", 16), yes), call("IDMSKEEP", idms, keep("NOTIFY"), full(0)),
		call("_23KEEP", keep("UPGRADESHARE"), full(0)), call("IDMSKEEP", idms, keep("RELEASE"), full(0)),
		call("IDMSCOMMIT", idms, yes), call("IDMSROLLBACK", idms, yes), call("IDMSFINISH", idms),
		call("DBMSBIND", dbms, x("PROOF", 31)), call("DBMSREADY", dbms, x("REGION", 256), x("CONCURRENT UPDATE", 20), yes),
		call("DBMSACCESS", dbms, x("FETCH", 16), x("ITEM", 31), harness.Double(2), x("ITEM-LINE", 256), x("REALM", 256)),
		call("DBMSFINDALL", dbms, x("LIST", 31), x("LINE", 31), data, full(3), yes, x("", 256)),
		call("DBMSKEEP", dbms, x("LIST", 31), x("LIST", 31), full(1)), call("DBMSFIND", dbms, x("LIST", 31), full(-1), yes, x("SET", 256)),
		call("DBMSCURRENT", dbms, x("LIST", 31), full(2)), call("DBMSTENANT", dbms, x("ITEM-LINE", 31), x("TENANT", 6), x("", 1)),
		call("DBMSFREE", dbms, x("LIST", 31), full(1)), call("DBMSFREEALL", dbms, x("LIST", 31)),
		call("DBMSCOMMIT", dbms, yes), call("DBMSROLLBACK", dbms),
		call("DLIPCB", pcb, x("HDAM", 8), x("ROOT CHILD", 256)), call("DLIACCESS", x("GHU", 4), pcb, path, x("A", 1)),
		call("DLIDEQ", pcb, x("A", 1)), call("DLITERM", pcb),
		call("LLENDTASK"), call("CICSABEND", eib, x("DONE", 4)),
	}
}

func TestTheGoodCallsCoverEveryEntryPoint(t *testing.T) {
	header, err := os.ReadFile(harness.Path(t, "include", "legacylock.h"))
	require.NoError(t, err)
	calls := goodCalls(harness.NewSpace(t).Actor("a"))
	declared := regexp.MustCompile(`(?m)^LEGACYLOCK_ENTRY\((\w+)`).FindAllSubmatch(header, -1)
	require.NotEmpty(t, declared)
	for _, m := range declared {
		require.True(t, slices.ContainsFunc(calls, func(e entry) bool { return e.name == string(m[1]) }), "%s", m[1])
	}
}

// spoil changes one parameter: to NULL, to noise, or in a few bytes near its start.
func spoil(random *rand.Rand, args [][]byte) (undo func()) {
	n := random.IntN(len(args))
	arg, good := args[n], bytes.Clone(args[n])
	switch random.IntN(6) {
	case 0:
		args[n] = nil
	case 1, 2:
		for i := range arg[:min(len(arg), 4096)] {
			arg[i] = byte(random.Uint32())
		}
	default:
		for range 1 + random.IntN(3) {
			arg[random.IntN(min(len(arg), 64))] = []byte{0, 1, ' ', 0x7F, 0x80, 0xFF, byte(random.Uint32())}[random.IntN(7)]
		}
	}
	return func() { copy(arg, good) }
}

func TestRandomParametersNeitherCrashNorHang(t *testing.T) {
	harness.EachBackend(t, func(t *testing.T, space *harness.Space) {
		writeSchema(space)
		space.Tool("ksam", "build", "STOCK", "--record-size", "16", "--key", "B,1,2", "--key", "N,3,4,DUP").Succeed()
		bystander, refused := space.Actor("bystander"), 0
		bystander.Call("CICSENQ", harness.NewEIB(), []byte("SAFE"), harness.Half(4))
		for seed := range uint64(scale(25, 500)) {
			// The limit is for a longterm lock that an earlier round left on another terminal.
			a, random := space.With("LEGACYLOCK_WAIT_LIMIT=0").Actor("a"), rand.New(rand.NewPCG(seed, 5))
			for _, call := range goodCalls(a) {
				for range random.IntN(3) * min(len(call.args), 1) {
					args := slices.Clone(call.args)
					undo := spoil(random, args)
					refused += attempt(t, a, call.name, args, seed)
					undo()
				}
				attempt(t, a, call.name, call.args, seed)
			}
			require.Equal(t, codes.AbendExit, a.Wait())
		}
		require.Positive(t, refused)
		eib := harness.NewEIB()
		space.Actor("b").Call("CICSENQ", eib, []byte("SAFE"), harness.Half(4), nil, harness.Flag(true))
		require.Equal(t, codes.EnqBusy, eib.Resp())
		space.Check()
		space.Tool("ksam", "verify", "STOCK").Succeed()
	})
}

// attempt makes a call, unless the actor has abended, and returns 1 if it was refused.
func attempt(t *testing.T, a *harness.Actor, name string, args [][]byte, seed uint64) int {
	if a.Ended() {
		return 0
	}
	a.Begin(name, args...)
	if _, returned := a.Finish(); !returned {
		require.Equal(t, codes.AbendExit, a.Wait(), "seed %d, %s: %s", seed, name, a.Stderr())
		return 0
	}
	message := a.Message()
	require.NotContains(t, message, "internal error", "seed %d, %s", seed, name)
	return min(len(message), 1)
}
