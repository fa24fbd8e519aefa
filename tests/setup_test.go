package tests

import (
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
)

func TestASetUpFailureIsAStatusAndOneMessage(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ variable, says string }{
		{"LEGACYLOCK_WAIT_LIMIT=soon", `LEGACYLOCK_WAIT_LIMIT="soon": expected a number of seconds`},
		{"LEGACYLOCK_WAIT_LIMIT=-1", "LEGACYLOCK_WAIT_LIMIT"},
		{"LEGACYLOCK_WAIT_LIMIT=NaN", "LEGACYLOCK_WAIT_LIMIT"},
		{"LEGACYLOCK_LONGTERM_TIMEOUT=1,5", "LEGACYLOCK_LONGTERM_TIMEOUT"},
		{"LEGACYLOCK_TERMINAL=NINEBYTES", "LEGACYLOCK_TERMINAL"},
		{"LEGACYLOCK_SYNC=\x1b[2J", `LEGACYLOCK_SYNC="\x1b[2J"`},
		{"LEGACYLOCK_TS_RECOVERABLE=ORDERS;PAYROLL;STOCK", "LEGACYLOCK_TS_RECOVERABLE"},
		{"LEGACYLOCK_TRACE=missing/trace", "LEGACYLOCK_TRACE"},
		{"LEGACYLOCK_DIR=file/space", "not a directory"},
		{"LEGACYLOCK_DIR=damaged", "is damaged"},
	} {
		space := harness.NewSpace(t)
		space.WriteFile("file", "")
		space.WriteFile("damaged/locks", "not a lock table")
		a := space.With(c.variable).Actor("a")
		for range 2 {
			eib := beginENQ(a, "R", false)
			a.Return()
			require.Equal(t, []string{"IOERR", "resp2=0", "fn=1204", "rcode=040000000000"}, eib.Outcome(0), c.variable)
			require.Contains(t, a.Message(), c.says)
		}
		a.Exit(0)
		require.Equal(t, 1, strings.Count(a.Stderr(), "\n"), a.Stderr())
		require.Contains(t, a.Stderr(), c.says)
	}
}

func TestAFailedSetUpIsTriedAgain(t *testing.T) {
	t.Parallel()
	a := harness.NewSpace(t).With("LEGACYLOCK_WAIT_LIMIT=soon").Actor("a")
	require.Equal(t, codes.IOErr, tryENQ(a, "R"))
	a.Call("setenv", harness.String("LEGACYLOCK_WAIT_LIMIT"), harness.String("1.5  "), []byte("overwrite"))
	require.Equal(t, codes.Normal, tryENQ(a, "R"))
}

func TestTheTraceHasALineForEachCall(t *testing.T) {
	t.Parallel()
	space := harness.NewSpace(t)
	space.Play(`
		b: env LEGACYLOCK_TRACE=trace
		a: ENQ "R\n"            -> NORMAL
		b: ENQ "R\n" NOSUSPEND  -> ENQBUSY
		b: ENQ "R\n"            -> waits
		a: exit
		b: resumes              -> NORMAL
		b: DEQ "R\n"            -> NORMAL
		b: ENDTASK
		c: env LEGACYLOCK_TRACE=stderr
		c: DEQ "" length=1      -> INVREQ
		c: stderr               -> "CICSDEQ status=INVREQ"`)
	trace, err := os.ReadFile(filepath.Join(space.Dir, "trace"))
	require.NoError(t, err)
	lines := regexp.MustCompile(`(?m)^\S+Z pid=\d+ (task=\d+ )?`).ReplaceAllString(string(trace), "")
	require.Regexp(t, `^CICSENQ "R\\n" status=ENQBUSY wait=0.000000 \(busy: .*held by A .*\)
CICSENQ "R\\n" status=NORMAL wait=[0.]*[1-9][\d.]*
CICSDEQ "R\\n" status=NORMAL wait=0.000000
LLENDTASK status=done wait=0.000000
$`, lines)
}

// apart starts a shell script in namespaces of its own, as their root, with the
// holder program as $1.
func apart(space *harness.Space, flags uintptr, script string) *harness.Process {
	cmd := exec.Command("sh", "-ec", script, "sh", harness.CompileC(space.T, "testdata/holder.c"))
	cmd.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | flags,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Geteuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{HostID: os.Getegid(), Size: 1}},
	}
	return space.StartCommand(cmd)
}

func ask(p *harness.Process, name, want string) {
	p.Say(name)
	p.AwaitOutput(name + " " + want)
}

func TestAnUnwritableSpaceIsRefused(t *testing.T) {
	t.Parallel()
	space := harness.NewSpace(t)
	require.NoError(t, os.Mkdir(space.Env["LEGACYLOCK_DIR"], 0o500))
	// A namespace with no mapping takes away root's right to ignore permissions.
	cmd := exec.Command(harness.CompileC(t, "testdata/holder.c"))
	cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWUSER}
	p := space.StartCommand(cmd)
	ask(p, "R", "17 cannot use the lock space (LEGACYLOCK_DIR)")
	p.AwaitOutput("permission denied")
}

func TestTheDefaultSpaceIsInTheAccountsHomeWhateverHOMESays(t *testing.T) {
	t.Parallel()
	space := harness.NewSpace(t).With("LEGACYLOCK_DIR=", "HOME=/nonexistent")
	account, err := user.LookupId("0")
	require.NoError(t, err)
	space.WriteFile("passwd", account.Username+":x:0:0::"+space.Dir+":/bin/sh\n")
	ask(apart(space, syscall.CLONE_NEWNS, `mount --bind passwd /etc/passwd; exec "$1"`), "R", "0")
	require.FileExists(t, filepath.Join(space.Dir, ".local/state/legacylock/locks"))
}

// Each process here is process 1 of its own namespace, as in a container.
func TestProcessIDsPlayNoPart(t *testing.T) {
	t.Parallel()
	space := harness.NewSpace(t)
	first, second := apart(space, syscall.CLONE_NEWPID, `exec "$1"`), apart(space, syscall.CLONE_NEWPID, `exec "$1"`)
	ask(first, "R", "0")
	ask(second, "R", `55 busy: ENQ "R", held by holder (pid 1)`)
	first.Kill()
	reused := apart(space, syscall.CLONE_NEWPID, `exec "$1"`)
	ask(reused, "S", "0")
	ask(second, "R", "0")
	require.True(t, strings.HasPrefix(reused.Stdout(), "pid 1\n") && strings.HasPrefix(second.Stdout(), "pid 1\n"))
}

func TestAFullDiskIsAStatus(t *testing.T) {
	t.Parallel()
	const mount = `mkdir space; mount -t tmpfs -o size=$SIZE none space; `
	for name, limit := range map[string]string{"disk": mount, "ulimit": `ulimit -f $((SIZE / 512)); `} {
		t.Run(name, func(t *testing.T) {
			ask(apart(harness.NewSpace(t).With("SIZE=1000000"), syscall.CLONE_NEWNS, limit+`exec "$1"`), "R", "18 no room")

			// A second process on the same disk asks for R once the first has filled it.
			p := apart(harness.NewSpace(t).With("SIZE=9000000"), syscall.CLONE_NEWNS, limit+`
				mkfifo first second
				"$1" <first >>log & exec 3>first
				"$1" <second >>log & exec 4>second
				until_logged() { until grep -q "$1" log; do sleep 0.01; done; }
				echo S >&4; until_logged '^S'
				echo R many >&3; until_logged '^many'
				echo R >&4; until_logged '^R 55'
				cat log`)
			require.Regexp(t, `(?s)R 0 .*many 18 no room for another lock: .*cannot grow.*R 55 busy`, p.Succeed())
		})
	}
}

func TestATableCutShortUnderAProgramIsAStatus(t *testing.T) {
	t.Parallel()
	for _, size := range []int64{0, 4096, 7_000_000} {
		space := harness.NewSpace(t)
		a := otherHolding(space, "R")
		require.NoError(t, os.Truncate(filepath.Join(space.Env["LEGACYLOCK_DIR"], "locks"), size))
		require.Equal(t, codes.IOErr, tryENQ(a, "S"))
		require.Contains(t, a.Message(), "cut short")
		a.Exit(0)
	}
}
