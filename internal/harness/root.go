package harness

import (
	"os"
	"os/exec"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// scratchVariable tells a test that it is the copy that runs as root.
const scratchVariable = "HARNESS_ROOT_SCRATCH"

// AsRoot runs a top-level test again as root, in a mount namespace of its own.
// The space's working folder is a file system of that namespace, which every
// account can enter. So the test may mount, and make files of any owner, and
// none of it outlasts the test.
func AsRoot(t *testing.T, test func(*Space)) {
	if dir := os.Getenv(scratchVariable); dir != "" {
		require.NoError(t, unix.Mount("scratch", dir, "tmpfs", 0, "mode=755"))
		unix.Umask(0o022)
		test(&Space{T: t, Dir: dir, Env: map[string]string{"LEGACYLOCK_DIR": dir + "/space"}})
		return
	}
	t.Parallel()
	Path(t) // the project is built by its owner
	// Other accounts may not pass through t.TempDir, or through TMPDIR.
	dir, err := os.MkdirTemp("/tmp", "legacylock-root-") //nolint:usetesting // as said above
	require.NoError(t, err)
	defer os.Remove(dir)
	self, err := os.Executable()
	require.NoError(t, err)
	args := slices.Concat(rootPrefix(t), []string{
		"env", scratchVariable + "=" + dir, "PATH=" + os.Getenv("PATH") + ":/usr/sbin:/sbin", self, "-test.v", "-test.run=^" + regexp.QuoteMeta(t.Name()) + "$",
	})
	out, err := exec.Command(args[0], args[1:]...).CombinedOutput()
	require.NoError(t, err, "%s", out)
	require.Contains(t, string(out), "--- PASS: "+t.Name())
}

// rootPrefix returns a command that runs another as a root who can become other accounts.
func rootPrefix(t *testing.T) []string {
	var failures []byte
	for _, prefix := range [][]string{
		{"unshare", "--mount"},
		{"unshare", "--mount", "--map-root-user", "--map-auto"},
		{"sudo", "--non-interactive", "unshare", "--mount"},
	} {
		probe := exec.Command(prefix[0], slices.Concat(prefix[1:], []string{"setpriv", "--reuid=60000", "--regid=60000", "--clear-groups", "true"})...)
		out, err := probe.CombinedOutput()
		if err == nil {
			return prefix
		}
		failures = append(failures, probe.String()+": "+err.Error()+"\n"+string(out)...)
	}
	require.FailNow(t, "this test needs several accounts and mounts of its own",
		"Run it as root, or with sudo that asks no password, or with the uidmap package and a range in /etc/subuid and /etc/subgid.\n%s", failures)
	return nil
}
