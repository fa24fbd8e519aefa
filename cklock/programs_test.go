package cklock_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
)

// buildStock makes the file that testdata/plain.c works on.
const buildStock = "BUILD STOCK;REC=-32,,F,ASCII;KEY=(B,1,8;B,9,2,DUP)"

func withStock(space *harness.Space) *harness.Space {
	space.Tool("ksam", "build", buildStock).Succeed()
	return space
}

// opened is an actor's open file.
type opened struct {
	*harness.Actor
	table []byte
}

func (o opened) call(symbol string, parameters ...[]byte) codes.KSAM {
	status := harness.Text("??", 2)
	o.Call(symbol, append([][]byte{o.table, status}, parameters...)...)
	return harness.KSAMStatus(status)
}

func share(space *harness.Space, name string) (opened, codes.KSAM) {
	o := opened{space.Actor("sharer"), harness.Filetable(name, 2, 2)}
	return o, o.call("CKOPENSHR")
}

func mustShare(space *harness.Space, name string) opened {
	o, status := share(space, name)
	require.Equal(space.T, codes.KSAMOK, status, o.Message())
	return o
}

func (o opened) tryLock() codes.KSAM { return o.call("CKLOCK", harness.Half(0)) }

func (o opened) write(data string) codes.KSAM {
	return o.call("CKWRITE", []byte(data), harness.Half(len(data)))
}

func TestEveryCellOfTheAllowedTable(t *testing.T) {
	script := "tool: ksam build F --record-size 8 --key B,1,1 -> 0\n"
	calls := []string{"READ F", "REWRITE F A", "START F A", "READBYKEY F A", "DELETE F", "WRITE F B"}
	for ioType, row := range allowedCalls {
		for aMode, allowed := range row {
			script += fmt.Sprintf("a: CKOPEN F OUTPUT -> 00\na: CKWRITE F A -> 00\na: CKCLOSE F -> 00\na: CKOPEN F type=%d mode=%d -> 00\n", ioType, aMode)
			// The calls that are allowed come first, because a refused read makes a CKDELETE fail.
			var refused string
			for _, call := range calls {
				if slices.Contains(strings.Fields(allowed), strings.Fields(call)[0]) {
					script += "a: CK" + call + " -> 00\n"
				} else {
					refused += "a: CK" + call + " -> 9/40 prev-op=0,0\n"
				}
			}
			script += refused + "a: CKCLOSE F -> 00\n"
		}
	}
	harness.RunScenario(t, script)
}

func TestEveryParameterMayBeNULL(t *testing.T) {
	t.Parallel()
	o := mustShare(withStock(harness.NewSpace(t)), "STOCK")
	require.Equal(t, codes.KSAMOK, o.tryLock())
	data, one, size := harness.Text("", 32), harness.Half(1), harness.Half(32)
	for symbol, rest := range map[string][][]byte{
		"CKOPEN": nil, "CKOPENSHR": nil, "CKCLOSE": nil, "CKUNLOCK": nil, "CKDELETE": nil, "CKLOCK": {one},
		"CKREAD": {data, size}, "CKWRITE": {data, size}, "CKREWRITE": {data, size},
		"CKREADBYKEY": {data, data, one, size}, "CKSTART": {one, data, one, one},
	} {
		for n := range 2 + len(rest) {
			status := harness.Text("??", 2)
			parameters := append([][]byte{o.table, status}, rest...)
			parameters[n] = nil
			require.Zero(t, o.Call(symbol, parameters...))
			require.Contains(t, o.Message(), "is missing", "%s parameter %d", symbol, n+1)
			require.True(t, n == 1 || harness.KSAMStatus(status) == codes.KSAMBadParameter, "%s parameter %d", symbol, n+1)
		}
	}
	require.Equal(t, codes.KSAMOK, o.write("AAAAAAAAxx"), "the file is still open and locked")
}

func TestCKERRORNeedsNoLockSpace(t *testing.T) {
	t.Parallel()
	space := harness.NewSpace(t)
	o, status := share(space.With("LEGACYLOCK_DIR="+space.WriteFile("not-a-folder", "")), "STOCK")
	require.Equal(t, codes.KSAMFailure, status)
	for _, set := range codes.Sets() {
		for _, s := range set.Statuses {
			if status, result := codes.KSAM(s.Value).Bytes(), make([]byte, 4); set.Name == "ksam" {
				o.Call("CKERROR", status[:], result)
				require.Equal(t, fmt.Sprintf("%04d", s.Value%9000), string(result))
			}
		}
	}
	require.Contains(t, o.Message(), "LEGACYLOCK_DIR")
}

func TestCOBOLIsReadAsItDeclaredItself(t *testing.T) {
	build := harness.Path(t, "build")
	for name, flags := range map[string][]string{
		"static-call":  {"-fstatic-call", "-L" + build, "-llegacylock"},
		"no-as-needed": {"-std=ibm", "-Q", "-Wl,--no-as-needed", "-L" + build, "-llegacylock"},
		"preloaded":    {"-std=mf"},
		"EBCDIC signs": {"-fsign=EBCDIC"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			space := harness.NewSpace(t).With("LD_LIBRARY_PATH=" + build)
			if !slices.Contains(flags, "-llegacylock") {
				space = space.With("COB_PRE_LOAD=liblegacylock", "COB_LIBRARY_PATH="+build)
			}
			space.Tool("ksam", "build", "BUILD NUMBERS;REC=-7;KEY=(N,1,3;P,4,2;I,6,2)").Succeed()
			program := space.Run(harness.Compile(t, "declared", "cobc", append([]string{"-x", "testdata/declared.cbl"}, flags...)...))
			require.Equal(t, `0000
-12 -03  00  05 10
-03  00  05 10
 00  05 10
0020 bad parameter: record has 1 bytes, and the call needs 7
0020 bad parameter: key has 1 bytes, and the call needs 3
0020 bad parameter: record is missing
0020 bad parameter: filetable has 1 bytes, and the call needs 16
0020 bad parameter: status has 1 bytes, and the call needs 2
0020 0020 ?UNTOUCHED
0000
0072
`, strings.NewReplacer("  \n", "\n", " \n", "\n").Replace(program.Succeed()))
			require.Empty(t, program.Stderr())
		})
	}
}

func TestPlainFunctions(t *testing.T) {
	t.Parallel()
	plain := harness.CompileC(t, "testdata/plain.c")
	harness.EachBackend(t, func(t *testing.T, space *harness.Space) {
		require.Empty(t, withStock(space).Run(plain, "calls").Succeed())
		space.Run(plain, "threads").Succeed()
		require.Equal(t, []string{"AAAAAAAAxx", "TOTAL", "yy400"}, strings.Fields(space.Tool("ksam", "dump", "STOCK").Succeed()))
	})
}

func TestAForkedChildKeepsNothingAlive(t *testing.T) {
	t.Parallel()
	space := withStock(harness.NewSpace(t))
	parent := space.Start(harness.CompileC(t, "testdata/plain.c"), "forks")
	parent.AwaitOutput("child refused")
	elsewhere, status := share(space.With("LEGACYLOCK_DIR=elsewhere"), "STOCK")
	require.Equal(t, codes.KSAMInUse, status)
	parent.Kill()
	require.Equal(t, codes.KSAMOK, elsewhere.call("CKOPENSHR"))
	require.Equal(t, codes.KSAMOK, elsewhere.tryLock())
	require.Equal(t, codes.KSAMOK, elsewhere.write("AAAAAAAAxx"))
	parent.Say("")
}

func TestAnUncontendedPairAllocatesNothingAndMakesNoSystemCall(t *testing.T) {
	t.Parallel()
	// Eight bytes a pair would start a collection. strace follows only the calling thread.
	space := withStock(harness.NewSpace(t)).With("GODEBUG=gctrace=1")
	program := space.Run("strace", "-o", "calls", "-e", "signal=none", harness.CompileC(t, "testdata/plain.c"), "pairs")
	require.Equal(t, "start\nend\n", program.Succeed())
	require.Empty(t, program.Stderr())
	trace, err := os.ReadFile(filepath.Join(space.Dir, "calls"))
	require.NoError(t, err)
	_, during, started := strings.Cut(string(trace), `write(1, "start`)
	require.True(t, started)
	// What is left is Go's scheduler, and the close at exit.
	require.Less(t, strings.Count(during, "\n"), 10_000, "system calls in 2,000,000 calls")
}
