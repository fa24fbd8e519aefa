package tests

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
)

// account is a user id, with a private group of the same number.
type account struct {
	id     int
	member bool // of the group payroll
	umask  string
}

const payrollGroup = 60100

var (
	batchAccount  = account{60001, true, "077"}
	onlineAccount = account{60002, true, "000"}
	otherAccount  = account{60003, false, "022"}
)

// site is a machine with those accounts, and with legacylock installed where they can run it.
type site struct {
	*harness.Space
	tool, clerk string
}

func newSite(s *harness.Space) site {
	prefix := filepath.Join(s.Dir, "prefix")
	makeInProject(s, "install", "PREFIX="+prefix).Succeed()
	clerk := harness.Compile(s.T, "clerk", "gcc", "-Wall", "-Wextra", "-Werror", "testdata/accounts/clerk.c", "-L"+prefix+"/lib", "-Wl,-rpath,"+prefix+"/lib", "-llegacylock")
	s.Run("install", clerk, prefix+"/bin").Succeed()

	passwd := "root:x:0:0::/root:/bin/sh\n"
	for _, a := range []account{batchAccount, onlineAccount, otherAccount} {
		passwd += fmt.Sprintf("user%d:x:%[1]d:%[1]d::%s:/bin/sh\n", a.id, a.home(s))
		s.Run("install", "-d", "-m700", fmt.Sprint("-o", a.id), a.home(s)).Succeed()
	}
	for name, content := range map[string]string{"passwd": passwd, "group": fmt.Sprintf("root:x:0:\npayroll:x:%d:\n", payrollGroup)} {
		require.NoError(s.T, unix.Mount(s.WriteFile(name, content), "/etc/"+name, "", unix.MS_BIND, ""))
	}
	return site{s, prefix + "/bin/legacylock", prefix + "/bin/clerk"}
}

func (a account) home(s *harness.Space) string { return fmt.Sprint(s.Dir, "/home/", a.id) }

func (s site) with(variables ...string) site { return site{s.With(variables...), s.tool, s.clerk} }

func (s site) start(a account, command ...string) *harness.Process {
	groups := "--clear-groups"
	if a.member {
		groups = fmt.Sprint("--groups=", payrollGroup)
	}
	return s.Start("setpriv", append([]string{fmt.Sprint("--reuid=", a.id), fmt.Sprint("--regid=", a.id), groups, "sh", "-c", `umask $0; exec "$@"`, a.umask}, command...)...)
}

func (s site) requireFailure(p *harness.Process, message string) {
	s.T.Helper()
	require.NotZero(s.T, p.Wait(), p.Stdout())
	require.Contains(s.T, p.Stderr(), message)
}

// requireStatus has a clerk make a call.
func requireStatus[S ~int | ~int32](t testing.TB, clerk *harness.Process, call string, want S) {
	t.Helper()
	before := len(clerk.Stdout())
	clerk.Say(call)
	harness.Await(t, "the clerk answers", func() bool { return clerk.Ended() || len(clerk.Stdout()) > before })
	require.Equal(t, fmt.Sprintf("%s: %d\n", call, int(want)), clerk.Stdout()[before:], clerk.Stderr())
}

func TestMembersOfAGroupShareASpaceAndOthersCannot(t *testing.T) {
	harness.AsRoot(t, func(space *harness.Space) {
		s := newSite(space)
		shared := s.Env["LEGACYLOCK_DIR"]
		s.Run("sh", "-c", `umask 077; exec "$@"`, "sh", s.tool, "init", shared, "--group", "payroll").Succeed()
		s = s.with("DD_ORDERS=" + shared + "/ORDERS")
		// The account with the strictest umask makes every file.
		s.start(batchAccount, s.tool, "ksam", "build", shared+"/ORDERS", "--record-size", "8", "--key", "B,1,4").Succeed()
		batch, online := s.start(batchAccount, s.clerk), s.start(onlineAccount, s.clerk)

		requireStatus(t, batch, "enq PAYROLL", codes.Normal)
		requireStatus(t, online, "enq PAYROLL", codes.EnqBusy)
		requireStatus(t, batch, "writeq NOTES", codes.Normal)
		requireStatus(t, online, "readq NOTES", codes.Normal)
		requireStatus(t, online, "writeq NOTES", codes.Normal)
		requireStatus(t, batch, "open ORDERS", codes.KSAMOK)
		requireStatus(t, online, "open ORDERS", codes.KSAMOK)
		requireStatus(t, batch, "lock now", codes.KSAMOK)
		requireStatus(t, batch, "write 0001mine", codes.KSAMOK)
		requireStatus(t, online, "lock now", codes.KSAMLockDenied)
		online.Say("lock wait")
		online.AwaitWaiting()
		require.Regexp(t, fmt.Sprintf(`%d .* holds .*ORDERS\n\\_ .* %d .* waits`, batch.PID(), online.PID()), s.start(onlineAccount, s.tool, "locks", "--waits").Succeed())

		// What a killed member leaves is the other's to clear.
		batch.Kill()
		online.AwaitOutput("lock wait: 0\n")
		requireStatus(t, online, "enq PAYROLL", codes.Normal)
		requireStatus(t, online, "read 0001", codes.KSAMOK)
		requireStatus(t, online, "write 0002ours", codes.KSAMOK)
		s.start(onlineAccount, s.tool, "ksam", "build", shared+"/STOCK", "--record-size", "8", "--key", "B,1,4").Succeed()

		files := filesUnder(t, shared)
		require.Subset(t, files, []string{"locks", "ORDERS", "ORDERS-wal", "STOCK"})
		for _, name := range files {
			require.Regexp(t, "^66. payroll\n$", s.Run("stat", "-c", "%a %G", filepath.Join(shared, name)).Succeed(), name)
			s.requireFailure(s.start(otherAccount, "cat", filepath.Join(shared, name)), "Permission denied")
		}
		s.requireFailure(s.start(otherAccount, "ls", shared), "Permission denied")
		s.requireFailure(s.start(otherAccount, "touch", shared+"/mine"), "Permission denied")
		s.requireFailure(s.start(otherAccount, s.tool, "locks"), "this account may not use the lock space")
		s.requireFailure(s.start(otherAccount, s.tool, "hold", "PAYROLL", "--", "true"), "permission denied")
		requireStatus(t, s.start(otherAccount, s.clerk), "enq OTHER", codes.IOErr)
		requireStatus(t, s.with("LEGACYLOCK_DIR=").start(otherAccount, s.clerk), "open ORDERS", codes.KSAMNoPermission)

		online.Kill()
		require.Equal(t, "0001mine\n0002ours\n", s.start(batchAccount, s.tool, "ksam", "dump", shared+"/ORDERS").Succeed())
		s.start(batchAccount, s.tool, "check").Succeed()
	})
}

func TestASpaceIsPrivateUnlessAMemberSharesIt(t *testing.T) {
	harness.AsRoot(t, func(space *harness.Space) {
		s := newSite(space)
		s.Run("install", "-d", "-m1777", "public").Succeed()

		private := s.with("LEGACYLOCK_DIR=public/private")
		requireStatus(t, private.start(onlineAccount, s.clerk), "enq A", codes.Normal)
		require.Equal(t, "700\n600\n", s.Run("stat", "-c", "%a", "public/private", "public/private/locks").Succeed())
		s.requireFailure(private.start(batchAccount, s.tool, "locks"), "this account may not use the lock space")
		require.Contains(t, private.Run(s.tool, "locks").Succeed(), `ENQ "A"`)

		s.requireFailure(s.start(otherAccount, s.tool, "init", "public/shared", "--group", "payroll"), "run this as root, or as a member")
		require.NoDirExists(t, filepath.Join(s.Dir, "public", "shared"))
		s.start(batchAccount, s.tool, "init", "public/shared", "--group", "payroll").Succeed()
		s.with("LEGACYLOCK_DIR=public/shared").start(onlineAccount, s.tool, "hold", "A", "--", "true").Succeed()
	})
}

func TestASetUserIDProgramTakesNoPathFromTheEnvironment(t *testing.T) {
	harness.AsRoot(t, func(space *harness.Space) {
		s := newSite(space)
		for _, program := range []string{s.clerk, s.tool} {
			s.Run("install", "-m4755", fmt.Sprint("-o", batchAccount.id), program, program+"-setuid").Succeed()
		}
		chosen := filepath.Join(s.Dir, "chosen")
		s.Run("install", "-d", "-m777", chosen).Succeed()
		s.with("LEGACYLOCK_DIR=").start(batchAccount, s.tool, "ksam", "build", chosen+"/ORDERS", "--record-size", "8", "--key", "B,1,4").Succeed()
		s.WriteFile("chosen/SUB.toml", "database = \"DB\"\n[area.A]\n[record.R]\narea = \"A\"\n")
		before := filesUnder(t, chosen)
		choosing := s.with("LEGACYLOCK_DIR="+chosen+"/space", "LEGACYLOCK_TRACE="+chosen+"/trace", "LEGACYLOCK_SCHEMAS="+chosen, "HOME="+chosen,
			"DD_ORDERS="+chosen+"/ORDERS", "dd_ORDERS="+chosen+"/ORDERS", "ORDERS="+chosen+"/ORDERS", "COB_FILE_PATH="+chosen)

		setuid := choosing.with("LEGACYLOCK_POSTGRES=postgres:///none?host="+chosen).start(otherAccount, s.clerk+"-setuid")
		requireStatus(t, setuid, "enq A", codes.Normal)
		requireStatus(t, setuid, "writeq NOTES", codes.Normal)
		requireStatus(t, setuid, "open ORDERS", codes.KSAMNoFile)
		requireStatus(t, setuid, "bind SUB", codes.MajorBind.With(codes.MinorNoSchema))
		s.requireFailure(choosing.start(otherAccount, s.tool+"-setuid", "hold", "B", "--", "true"), "must not be set-user-id")
		require.Equal(t, before, filesUnder(t, chosen))
		// Its space is its owner's default one.
		requireStatus(t, s.with("LEGACYLOCK_DIR=").start(batchAccount, s.clerk), "enq A", codes.EnqBusy)

		// The same variables do steer the same program when it is not set-user-id.
		plain := choosing.start(batchAccount, s.clerk)
		requireStatus(t, plain, "open ORDERS", codes.KSAMOK)
		requireStatus(t, plain, "bind SUB", codes.IDMSOK)
		require.Subset(t, filesUnder(t, chosen), []string{"space/locks", "trace"})

		// The manual's way to give a set-user-id program a shared space.
		shared, link := s.Env["LEGACYLOCK_DIR"], onlineAccount.home(s.Space)+"/.local/state/legacylock"
		s.Run(s.tool, "init", shared, "--group", "payroll").Succeed()
		s.start(onlineAccount, "sh", "-ec", `mkdir -p "${1%/*}"; ln -s "$0" "$1"`, shared, link).Succeed()
		s.Run("install", "-m6755", fmt.Sprint("-o", onlineAccount.id), "-gpayroll", s.clerk, s.clerk+"-shared").Succeed()
		requireStatus(t, s.start(otherAccount, s.clerk+"-shared"), "enq B", codes.Normal)
		requireStatus(t, s.start(batchAccount, s.clerk), "enq B", codes.EnqBusy)
	})
}
