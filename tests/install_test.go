package tests

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/harness"
)

// makeInProject runs make in the project, out of reach of the make that runs the tests.
func makeInProject(s *harness.Space, args ...string) *harness.Process {
	return s.With("MAKEFLAGS=", "DESTDIR=").Run("make", append([]string{"-s", "-C", harness.Path(s.T)}, args...)...)
}

// filesUnder lists all but the folders.
func filesUnder(t testing.TB, root string) (files []string) {
	require.NoError(t, fs.WalkDir(os.DirFS(root), ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files = append(files, path)
		}
		return err
	}))
	return files
}

// requireInstallationWorks builds COBOL and C as the manual says, with only
// what is in prefix, and has them lock against each other.
func requireInstallationWorks(s *harness.Space, prefix string) {
	s = s.With("PATH="+prefix+"/bin:"+os.Getenv("PATH"), "PKG_CONFIG_PATH="+prefix+"/lib/pkgconfig", "LD_LIBRARY_PATH=")
	for _, name := range []string{"payrun.cbl", "audit.cbl", "server.c"} {
		source, err := os.ReadFile(filepath.Join("testdata", "install", name))
		require.NoError(s.T, err)
		s.WriteFile(name, string(source))
	}
	shell := func(script string) string { return s.Run("sh", "-ec", script).Succeed() }
	shell(`legacylock cobc -x payrun.cbl
		cobc -x -fstatic-call audit.cbl -I "$(pkg-config --variable=copydir legacylock)" -Q "$(pkg-config --libs legacylock)"
		cc -o server server.c $(pkg-config --cflags --libs legacylock)`)
	for _, program := range []string{"payrun", "audit", "server"} {
		loaded := shell(`realpath "$(ldd ` + program + ` | sed -n 's/^.liblegacylock.so.1 => \(.*\) (.*/\1/p')"`)
		require.Equal(s.T, shell(`realpath "`+prefix+`/lib/liblegacylock.so"`), loaded)
	}

	server := s.Start("./server")
	server.AwaitOutput("holding")
	require.Equal(s.T, shell("legacylock --version"), "legacylock "+shell("pkg-config --modversion legacylock"))
	require.Contains(s.T, server.Stdout(), shell("legacylock --version"))
	require.Equal(s.T, "busy\n", s.Run("./audit").Succeed())
	payrun := s.Start("./payrun")
	payrun.AwaitWaiting()
	require.Regexp(s.T, `(?i)\nserver .* holds .* ENQ "PAYROLL"\n\\_ payrun .* waits `, shell("legacylock locks"))
	server.Kill()
	payrun.AwaitOutput("holding")
	server = s.Start("./server")
	server.AwaitWaiting()
	payrun.Say("")
	payrun.Succeed()
	server.AwaitOutput("holding")
	server.Kill()
	require.Contains(s.T, shell(`man -l "`+prefix+`/share/man/man1/legacylock.1.gz"`), "EXIT STATUS")
}

func TestInstalledFromAClone(t *testing.T) {
	t.Parallel()
	s := harness.NewSpace(t).With("PROJECT="+harness.Path(t), "MAKEFLAGS=", "DESTDIR=", "GIT_CONFIG_GLOBAL=/dev/null")
	// The repository is of the files as they are now, committed or not.
	s.Run("sh", "-ec", `git init -q --bare origin.git
		snapshot() { git --git-dir=origin.git --work-tree="$PROJECT" -c user.name=test -c user.email=test@localhost "$@"; }
		snapshot add -A
		snapshot commit -qm snapshot
		git clone -q "file://$PWD/origin.git" checkout`).Succeed()
	prefix := filepath.Join(s.Dir, "prefix")
	// A build from nothing may take longer than a test waits for a program.
	build := exec.Command("make", "-C", filepath.Join(s.Dir, "checkout"), "install", "PREFIX="+prefix)
	build.Env = s.Environ()
	out, err := build.CombinedOutput()
	require.NoError(t, err, "%s", out)
	s.Run("rm", "-rf", "checkout", "origin.git").Succeed()
	requireInstallationWorks(s, prefix)
}

func TestInstalledFromPackages(t *testing.T) {
	harness.AsRoot(t, func(s *harness.Space) {
		packages := strings.Fields(makeInProject(s, "package", "PACKAGE_DIR="+s.Dir).Succeed())
		deb, tarball := packages[len(packages)-2], packages[len(packages)-1]
		require.Regexp(t, `^libc6 \(>= 2\.\d+\)\n$`, s.Run("dpkg-deb", "--field", deb, "Depends").Succeed())

		// From here on the checkout is an empty folder, but for the test's own sources.
		s.Run("cp", "-r", harness.Path(t, "tests", "testdata"), "testdata").Succeed()
		t.Chdir(s.Dir)
		require.NoError(t, unix.Mount("empty", harness.Path(t), "tmpfs", 0, ""))

		s.Run("sh", "-ec", `mkdir opt; tar -C opt -xzf "$0"; mv opt/legacylock-* opt/moved`, tarball).Succeed()
		requireInstallationWorks(s, s.Dir+"/opt/moved")

		// dpkg works in a scratch root that knows this system's glibc, and that root's /usr is laid over the real one.
		s.Run("sh", "-ec", `mkdir -p root/var/lib/dpkg/info root/var/lib/dpkg/updates; dpkg-query --status libc6 >root/var/lib/dpkg/status`).Succeed()
		dpkg := func(args ...string) {
			s.Run("dpkg", append([]string{"--root=" + s.Dir + "/root", "--log=" + s.Dir + "/dpkg.log"}, args...)...).Succeed()
		}
		dpkg("--install", deb)
		require.Contains(t, s.Run("dpkg-deb", "--info", deb, "triggers").Succeed(), "ldconfig")
		require.NoError(t, unix.Mount("overlay", "/usr", "overlay", unix.MS_RDONLY, "lowerdir="+s.Dir+"/root/usr:/usr"))
		requireInstallationWorks(s, "/usr")
		require.NoError(t, unix.Unmount("/usr", unix.MNT_DETACH))
		dpkg("--purge", "legacylock")
		require.NoDirExists(t, "root/usr")
	})
}

func TestInstallIsStagedAndUndone(t *testing.T) {
	t.Parallel()
	s := harness.NewSpace(t)
	stage, prefix := filepath.Join(s.Dir, "a stage"), "/opt/pay roll"
	root := stage + prefix
	s.WriteFile("a stage"+prefix+"/lib/libother.so", "")
	s.WriteFile("a stage"+prefix+"/lib/liblegacylock.so.1.0.0-earlier", "")
	s.With("MAKEFLAGS=").Run("sh", "-c", `umask 077; make -C "$0" install "$@"`, harness.Path(t), "DESTDIR="+stage, "PREFIX="+prefix).Succeed()

	files := filesUnder(t, root)
	require.Subset(t, files, []string{
		"bin/legacylock", "include/legacylock.h", "include/legacylock/DFHEIBLK.cpy", "lib/liblegacylock.so", "lib/liblegacylock.so.1",
		"lib/pkgconfig/legacylock.pc", "share/man/man1/legacylock.1.gz", "share/doc/legacylock/operating.md",
	})
	require.NotContains(t, files, "lib/liblegacylock.so.1.0.0-earlier")
	require.Empty(t, s.Run("find", root, "!", "-perm", "-044", "!", "-name", "libother.so", "!", "-name", "lib", "-mindepth", "1").Succeed(), "not everyone can read these")
	require.Regexp(t, `SONAME +liblegacylock.so.1\n`, s.Run("objdump", "-p", root+"/lib/liblegacylock.so").Succeed())
	flags := s.With("PKG_CONFIG_PATH="+root+"/lib/pkgconfig").Run("sh", "-c", `eval "printf '%s\n' $(pkg-config --libs legacylock)"`).Succeed()
	require.Equal(t, "-L/opt/pay roll/lib\n-Wl,-rpath,/opt/pay roll/lib\n-llegacylock\n", flags)

	makeInProject(s, "uninstall", "DESTDIR="+stage, "PREFIX="+prefix).Succeed()
	require.Equal(t, []string{"lib/libother.so"}, filesUnder(t, root))
	require.NoDirExists(t, root+"/include/legacylock")

	relative := makeInProject(s, "install", "DESTDIR="+stage, "PREFIX=here")
	require.NotZero(t, relative.Wait())
	require.Contains(t, relative.Stderr(), "PREFIX must be an absolute path")
}

func TestAnUpgradeDisturbsNoRunningProgram(t *testing.T) {
	t.Parallel()
	s := harness.NewSpace(t)
	prefix := filepath.Join(s.Dir, "prefix")
	makeInProject(s, "install", "PREFIX="+prefix).Succeed()
	program := harness.Compile(t, "server", "gcc", "testdata/install/server.c", "-L"+prefix+"/lib", "-Wl,-rpath,"+prefix+"/lib", "-llegacylock")
	old := s.Start(program)
	old.AwaitOutput("holding")
	hold := s.Start(prefix+"/bin/legacylock", "hold", "PAYROLL", "--", "true")
	hold.AwaitWaiting()

	makeInProject(s, "install", "PREFIX="+prefix).Succeed()
	next := s.Start(program)
	next.AwaitWaiting()
	old.Say("")
	old.Succeed()
	hold.Succeed()
	next.AwaitOutput("holding")
}
