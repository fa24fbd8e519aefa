//go:build hosts

// Package hosts tests two hosts and a server on a network that can be cut. It
// needs root: make test-hosts.
package hosts

import (
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/harness"
	"github.com/legacylock/legacylock/internal/harness/scratch"
)

const (
	serverAddress = "192.0.2.1"
	isolated      = "HOSTS_TEST_ISOLATED"
)

// TestMain runs the tests again in a network namespace with no way out. That is
// the servers' host, and its bridge is the network. Nothing of it outlives the tests.
func TestMain(m *testing.M) {
	if os.Getenv(isolated) != "" {
		os.Exit(m.Run())
	}
	const setUp = `ip link set lo up; ip link add lan up type bridge; ip address add ` + serverAddress + `/24 dev lan; exec "$@"`
	cmd := exec.Command("sh", append([]string{"-ec", setUp, "sh"}, os.Args...)...)
	cmd.Env, cmd.Stdout, cmd.Stderr = append(os.Environ(), isolated+"=yes"), os.Stdout, os.Stderr
	cmd.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET, Pdeathsig: syscall.SIGKILL}
	runtime.LockOSThread()
	if err := cmd.Run(); err != nil {
		fmt.Fprintln(os.Stderr, "the tests failed, or were not run as root:", err)
		os.Exit(1)
	}
}

// host is a machine with its own network, name and folder.
type host struct {
	space *harness.Space
	// anchor keeps the namespaces.
	anchor *harness.Process
	port   string // its port on the bridge
}

var addresses atomic.Int32

// network starts a server that syncs its files, and two hosts. The space is the
// test's own view, from the server's host.
func network(t *testing.T, variables ...string) (server *harness.Server, space *harness.Space, east, west *host) {
	t.Parallel()
	// The last two would lose acknowledged writes, if the library did not overrule them.
	server = harness.NewServer(t, scratch.Options{Settings: []string{
		"listen_addresses = '127.0.0.1," + serverAddress + "'", "fsync = on", "full_page_writes = on", "synchronous_commit = off", "wal_writer_delay = 10s",
	}})
	space = server.NewSpace(t).With("LEGACYLOCK_POSTGRES=" + server.URL(serverAddress)).With(variables...)
	return server, space, newHost(space, "east"), newHost(space, "west")
}

func newHost(space *harness.Space, name string) *host {
	n := addresses.Add(1) + 1
	h := &host{space: space.With(), port: fmt.Sprint("port", n)}
	h.space.Dir = space.T.TempDir()
	h.space.Env["LEGACYLOCK_DIR"] = h.space.Dir + "/space"
	anchor := exec.Command("cat")
	anchor.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET | syscall.CLONE_NEWUTS}
	h.anchor = space.StartCommand(anchor)
	h.ip(fmt.Sprintf("link add %s up master lan type veth peer name eth0 netns %d", h.port, h.anchor.PID()))
	h.inside(func() {
		require.NoError(space.T, unix.Sethostname([]byte(name)))
		h.ip(fmt.Sprintf("address add 192.0.2.%d/24 dev eth0", n))
		h.ip("link set eth0 up")
	})
	return h
}

func (h *host) ip(command string) {
	out, err := exec.Command("ip", strings.Fields(command)...).CombinedOutput()
	require.NoError(h.space.T, err, "ip %s\n%s", command, out)
}

// inside runs start on a thread that is on the host, so the processes that it starts are too.
func (h *host) inside(start func()) {
	t := h.space.T
	runtime.LockOSThread()
	for _, kind := range []string{"net", "uts"} {
		home, err := os.Open("/proc/thread-self/ns/" + kind)
		require.NoError(t, err)
		defer home.Close()
		there, err := os.Open(fmt.Sprintf("/proc/%d/ns/%s", h.anchor.PID(), kind))
		require.NoError(t, err)
		defer there.Close()
		require.NoError(t, unix.Setns(int(there.Fd()), 0))
		defer func() { require.NoError(t, unix.Setns(int(home.Fd()), 0)) }()
	}
	start()
}

func (h *host) start(program string, args ...string) (p *harness.Process) {
	h.inside(func() { p = h.space.Start(program, args...) })
	return p
}

func (h *host) actor(name string) (a *harness.Actor) {
	h.inside(func() { a = h.space.Actor(name) })
	return a
}

// cut loses every packet, and tells neither side.
func (h *host) cut()  { h.ip("link set " + h.port + " nomaster") }
func (h *host) mend() { h.ip("link set " + h.port + " master lan") }
