package cklock_test

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
	"github.com/legacylock/legacylock/internal/record/sqlite"
)

// afterSteps returns the records that the first steps of testdata/plain.c leave.
func afterSteps(steps int) (records []string) {
	for n := 0; 3*n < steps; n++ {
		if deleted := n%2 == 1 && 3*(n+1)+2 < steps; !deleted {
			records = append(records, fmt.Sprintf("%08d%s", n, map[bool]string{false: "aa", true: "bb"}[3*n+1 < steps]))
		}
	}
	return records
}

// stepsDone reads the last step that the program printed.
func stepsDone(t *testing.T, output string) int {
	printed, _, _ := strings.Cut(output, "status")
	steps := strings.Fields(printed)
	require.NotEmpty(t, steps, output)
	last, err := strconv.Atoi(steps[len(steps)-1])
	require.NoError(t, err)
	return last + 1
}

func TestAKilledWriterLosesNoCallThatSucceeded(t *testing.T) {
	t.Parallel()
	plain := harness.CompileC(t, "testdata/plain.c")
	harness.EachBackend(t, func(t *testing.T, space *harness.Space) {
		withStock(space)
		random, done := rand.New(rand.NewPCG(30, 0)), 0
		for round := range 16 {
			if round == 8 {
				// From here the log outlives each writer, and is not recovered but shared.
				mustShare(space, "STOCK")
			}
			writer := space.Start(plain, "steps", fmt.Sprint(done))
			writer.AwaitOutput(fmt.Sprintln(done + random.IntN(400)))
			writer.Kill()
			done = stepsDone(t, writer.Stdout())
			space.Tool("ksam", "verify", "STOCK").Succeed()
			// The call that was under way is whole or absent.
			if records := strings.Fields(space.Tool("ksam", "dump", "STOCK").Succeed()); !slices.Equal(records, afterSteps(done)) {
				done++
				require.Equal(t, afterSteps(done), records)
			}
		}
	})
}

func TestAFullDiskIsError46AndLeavesAWholeFile(t *testing.T) {
	t.Parallel()
	plain := harness.CompileC(t, "testdata/plain.c")
	for name, limit := range map[string]string{"disk": "mount -t tmpfs -o size=400k none data", "ulimit": "ulimit -f 20000"} {
		t.Run(name, func(t *testing.T) {
			space := harness.NewSpace(t).With("TOOL="+harness.Path(t, "build", "legacylock"), "BUILD="+buildStock)
			if name == "ulimit" {
				// The lock table needs a limit that only large records reach soon.
				space = space.With("BUILD=" + strings.Replace(buildStock, "-32", "-32000", 1))
			}
			cmd := exec.Command("sh", "-ec", `mkdir data; `+limit+`; cd data
				"$TOOL" ksam build "$BUILD"
				"$0" steps 0
				seq -f 'L%07.0f' 100000 | "$TOOL" ksam load STOCK || echo refused >&2
				"$TOOL" ksam verify STOCK >&2
				"$TOOL" ksam dump STOCK | tr -d ' '`, plain)
			cmd.SysProcAttr = &syscall.SysProcAttr{
				Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNS,
				UidMappings: []syscall.SysProcIDMap{{HostID: os.Geteuid(), Size: 1}},
				GidMappings: []syscall.SysProcIDMap{{HostID: os.Getegid(), Size: 1}},
			}
			job := space.StartCommand(cmd)
			output := job.Succeed()
			require.Regexp(t, `status 9046 .*STOCK: out of space`, output)
			require.Regexp(t, `(?s)nothing was loaded: .*out of space.*refused\nSTOCK: ok`, job.Stderr())
			_, dumped, _ := strings.Cut(output, "ulimit -f\n")
			require.Equal(t, afterSteps(stepsDone(t, output)), strings.Fields(dumped))
		})
	}
}

// version1 was made by the first release with BUILD V1;REC=-40,,F,ASCII;DISC=4 and
// the keys that its test shows. It must never be made again.
const version1 = "testdata/version1.ksam"

func readFile(t *testing.T, path string) []byte {
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

func TestAFileOfVersion1Opens(t *testing.T) {
	t.Parallel()
	space := harness.NewSpace(t)
	space.WriteFile("V1", string(readFile(t, version1)))
	space.Play(`
		tool: ksam verify V1 -> 0 "ok, 3 records"
		tool: ksam info V1   -> 0 "limit          4" B,1,4 N,5,3,DUP P,8,2 *,10,2 I,12,2 D,14,4 E,18,4 R,22,4 L,26,8
		a: CKOPEN V1 size=7                    -> 00
		a: CKSTART V1 >= 99R keyloc=5          -> 00
		a: CKREAD V1                           -> 02 NUTS01K
		a: CKREAD V1                           -> 00 BOLT01r
		a: CKREAD V1                           -> 00 WASH007
		a: CKWRITE V1 "PINS01K\x01\x1c\x01\x1cpppppppppppppppppppppp" -> 02
		a: CKWRITE V1 "TACK01K\x02\x1c\x02\x1ctttttttttttttttttttttt" -> 24
		a: CKCLOSE V1                          -> 00
		tool: ksam verify V1 -> 0 "ok, 4 records"`)
}

// alter runs SQL on a file, as another program might.
func alter(t *testing.T, path, sql string) *sqlite.Conn {
	conn, err := sqlite.Open(path, sqlite.Options{})
	require.NoError(t, err)
	require.NoError(t, conn.Script(sql))
	return conn
}

func TestAForeignCutOrNewerFileIsRefusedAndNotChanged(t *testing.T) {
	t.Parallel()
	good := readFile(t, version1)
	with := func(at int, word uint32) []byte {
		data := slices.Clone(good)
		binary.BigEndian.PutUint32(data[at:], word)
		return data
	}
	space := harness.NewSpace(t)
	o := opened{space.Actor("opener"), harness.Filetable("BAD", 1, 2)}
	for name, bad := range map[string]struct {
		content []byte
		says    string
	}{
		"empty":             {nil, "is not a legacylock KSAM file"},
		"text":              {[]byte(strings.Repeat("a line\n", 1000)), "is not a legacylock KSAM file"},
		"another database":  {with(68, 0), "is not a legacylock KSAM file"},
		"newer":             {with(60, 2), "format 2, newer than this release's 1; upgrade"},
		"cut in its header": {good[:50], "is damaged"},
		"cut between pages": {good[:len(good)-4096], "is damaged"},
		"cut in a page":     {good[:len(good)-1], "is damaged"},
		"overwritten":       {with(100, 0xFFFFFFFF), "is damaged"},
	} {
		path := space.WriteFile("BAD", string(bad.content))
		require.Equal(t, codes.KSAMFailure, o.call("CKOPEN"), name)
		require.Contains(t, o.Message(), bad.says, name)
		for _, verb := range []string{"load", "dump", "info", "verify"} {
			tool := space.Tool("ksam", verb, "BAD")
			require.Equal(t, 1, tool.Wait(), name)
			require.Contains(t, tool.Stderr(), bad.says, name)
		}
		require.Equal(t, string(bad.content), string(readFile(t, path)), name)
		require.NoFileExists(t, path+"-wal", name)
	}

	// An open of a pipe would wait for a writer.
	require.NoError(t, unix.Mkfifo(filepath.Join(space.Dir, "PIPE"), 0o600))
	_, status := share(space, "PIPE")
	require.Equal(t, codes.KSAMFailure, status)
}

func TestVerifyFindsDamage(t *testing.T) {
	t.Parallel()
	const hideIndex = `PRAGMA writable_schema = ON; UPDATE sqlite_schema SET sql = sql || ' WHERE 0' WHERE name = 'by_k2'; PRAGMA writable_schema = RESET;`
	const showIndex = `; PRAGMA writable_schema = ON; UPDATE sqlite_schema SET sql = replace(sql, ' WHERE 0', '')`
	for sql, says := range map[string]string{
		"UPDATE records SET k2 = x'0000' WHERE k0 = CAST('NUTS' AS BLOB)":                         "record 2 is out of place in the index of key P,8,2",
		hideIndex + "UPDATE records SET k2 = x'0000' WHERE k0 = CAST('NUTS' AS BLOB)" + showIndex: "by_k2",
		"UPDATE records SET data = x'00'":                                                         "a record has 1 bytes and not 40",
		"UPDATE file SET records = 2":                                                             "count of records",
		"UPDATE file SET arrivals = 2":                                                            "count of arrivals",
		"UPDATE keys SET location = 39 WHERE number = 0":                                          "ends past the record",
	} {
		space := harness.NewSpace(t)
		require.NoError(t, alter(t, space.WriteFile("V1", string(readFile(t, version1))), sql).Close())
		verify := space.Tool("ksam", "verify", "V1")
		require.Equal(t, 1, verify.Wait(), sql)
		require.Regexp(t, "is damaged .*"+says, verify.Stderr())
	}
}

func TestNoCallHangsBehindSQLitesOwnLock(t *testing.T) {
	t.Parallel()
	space := withStock(harness.NewSpace(t)).With("LEGACYLOCK_WAIT_LIMIT=0")
	o := mustShare(space, "STOCK")
	require.Equal(t, codes.KSAMOK, o.tryLock())
	stranger := alter(t, filepath.Join(space.Dir, "STOCK"), "BEGIN IMMEDIATE")
	require.Equal(t, codes.KSAMInUse, o.write("AAAAAAAAxx"))
	require.Contains(t, o.Message(), "SQLite's own lock")
	require.NoError(t, stranger.Close())
	require.Equal(t, codes.KSAMOK, o.write("AAAAAAAAxx"))
}

func TestWhenChangesReachTheDisk(t *testing.T) {
	t.Parallel()
	space := withStock(harness.NewSpace(t))
	o := mustShare(space, "STOCK")
	full := mustShare(space.With("LEGACYLOCK_SYNC=full"), "STOCK")
	// syncs counts those that an actor makes during some calls.
	syncs := func(o opened, calls func()) int {
		tracer := space.Start("strace", "-e", "trace=fsync,fdatasync", "-p", fmt.Sprint(o.PID()))
		harness.Await(t, "strace is attached", func() bool { return tracer.Ended() || strings.Contains(tracer.Stderr(), "attached") })
		calls()
		tracer.Signal(syscall.SIGINT)
		tracer.Wait()
		return strings.Count(tracer.Stderr(), "sync(")
	}
	write := func(o opened, data string) func() {
		return func() {
			require.Equal(t, []codes.KSAM{0, 0, 0}, []codes.KSAM{o.tryLock(), o.write(data), o.call("CKUNLOCK")})
		}
	}
	write(o, "AAAAAAAAaa")()
	require.Zero(t, syncs(o, write(o, "BBBBBBBBbb")))
	require.Positive(t, syncs(o, func() { o.Call("CICSSYNC", harness.NewEIB()) }))
	require.Positive(t, syncs(full, write(full, "CCCCCCCCcc")))
	write(o, "DDDDDDDDdd")()
	require.Positive(t, syncs(o, func() { o.call("CKCLOSE") }))
}
