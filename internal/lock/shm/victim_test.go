//go:build failpoints

package shm

import (
	"bufio"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"syscall"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
)

// A victim has begun its task and prepared. It acts, is killed before its nth
// store or else after its last, and reports whether it got to the end.
type victim func(n int) (finished bool)

// killAtStore runs die before the nth store that this thread makes.
func killAtStore(n int, die func()) {
	runtime.LockOSThread()
	thread := unix.Gettid()
	beforeStore.Store(new(func() {
		if unix.Gettid() == thread {
			if n--; n == -1 {
				die()
			}
		}
	}))
}

func prepareVictim(s *Space, c *killCase) (*actor, error) {
	v, err := newActor(s, "V", "T")
	if err == nil && c.prepare != nil {
		err = c.prepare(v)
	}
	return v, err
}

// TestMain lets the test binary be a victim: FOLDER CASE, and then n on standard input.
func TestMain(m *testing.M) {
	if os.Getenv("BE_VICTIM") == "" {
		os.Exit(m.Run())
	}
	s, err := Open(os.Args[1])
	must(err)
	index, err := strconv.Atoi(os.Args[2])
	must(err)
	v, err := prepareVictim(s, &killCases[index])
	must(err)
	fmt.Println("ready")
	var n int
	_, err = fmt.Scan(&n)
	must(err)
	killAtStore(n, func() { must(unix.Kill(os.Getpid(), unix.SIGKILL)) })
	must(killCases[index].act(v))
}

// realVictim is a process, and dies of SIGKILL.
func realVictim(t *testing.T, dir string, index int) victim {
	cmd := exec.Command(os.Args[0], dir, strconv.Itoa(index))
	cmd.Env, cmd.Stderr = append(os.Environ(), "BE_VICTIM=1"), os.Stderr
	stdin, err := cmd.StdinPipe()
	require.NoError(t, err)
	stdout, err := cmd.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, cmd.Start())
	_, err = bufio.NewReader(stdout).ReadString('\n')
	require.NoError(t, err)
	return func(n int) bool {
		fmt.Fprintln(stdin, n)
		if cmd.Wait() == nil {
			return true
		}
		require.Equal(t, syscall.SIGKILL, cmd.ProcessState.Sys().(syscall.WaitStatus).Signal())
		return false
	}
}

// quickVictim is a Space of this process, for the cases that are too many to
// start a process for each.
func quickVictim(t *testing.T, dir string, index int) victim {
	s, err := Open(dir)
	require.NoError(t, err)
	v, err := prepareVictim(s, &killCases[index])
	require.NoError(t, err)
	return func(n int) bool { return dieDuring(t, s, n, func() error { return killCases[index].act(v) }) }
}

// dieDuring does to the table just what a kill does: it takes away the mapping,
// and with it the file lock. What the victim stores after that goes nowhere.
func dieDuring(t *testing.T, s *Space, n int, act func() error) (finished bool) {
	var err error
	done := make(chan struct{})
	go func() {
		defer close(done)
		defer runtime.UnlockOSThread()
		killAtStore(n, func() {
			if s.mapping != nil {
				_, err = unix.MmapPtr(-1, 0, unsafe.Pointer(&s.mapping[0]), tableLimit, unix.PROT_READ|unix.PROT_WRITE,
					unix.MAP_FIXED|unix.MAP_PRIVATE|unix.MAP_ANON|unix.MAP_NORESERVE)
			}
			runtime.Goexit()
		})
		err, finished = act(), true
	}()
	<-done
	beforeStore.Store(nil)
	require.NoError(t, err)
	require.NoError(t, s.Close())
	return finished
}
