package harness

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/lock"
)

// Process is a program that a test has started. It is killed when the test ends.
type Process struct {
	Stdin io.WriteCloser

	space          *Space
	cmd            *exec.Cmd
	stdout, stderr output
	ended          chan struct{}
}

type output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *output) Write(data []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(data)
}

func (o *output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// Start starts a program in the space's working folder.
func (s *Space) Start(program string, args ...string) *Process {
	s.T.Helper()
	return s.StartCommand(exec.Command(program, args...))
}

// StartCommand is Start for a command that needs more setting up.
func (s *Space) StartCommand(cmd *exec.Cmd) *Process {
	s.T.Helper()
	p := &Process{space: s, cmd: cmd, ended: make(chan struct{})}
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = s.Dir, s.Environ(), &p.stdout, &p.stderr
	// A child that outlives the program must not keep the test waiting for its output.
	cmd.WaitDelay = time.Second
	stdin, feed, err := os.Pipe()
	require.NoError(s.T, err)
	defer stdin.Close()
	cmd.Stdin, p.Stdin = stdin, feed
	require.NoError(s.T, cmd.Start())
	go func() {
		_ = cmd.Wait()
		close(p.ended)
	}()
	s.T.Cleanup(func() {
		_ = cmd.Process.Kill()
		<-p.ended
		_ = feed.Close()
	})
	return p
}

// Run runs a program to its end, with no input.
func (s *Space) Run(program string, args ...string) *Process {
	s.T.Helper()
	p := s.Start(program, args...)
	require.NoError(s.T, p.Stdin.Close())
	p.Wait()
	return p
}

// Tool runs legacylock to its end.
func (s *Space) Tool(args ...string) *Process {
	s.T.Helper()
	return s.Run(Path(s.T, "build", "legacylock"), args...)
}

// PID returns the process id.
func (p *Process) PID() int { return p.cmd.Process.Pid }

// Stdout returns what the program has written so far.
func (p *Process) Stdout() string { return p.stdout.String() }

// Stderr returns what the program has written so far.
func (p *Process) Stderr() string { return p.stderr.String() }

// Ended reports whether the program has ended.
func (p *Process) Ended() bool {
	select {
	case <-p.ended:
		return true
	default:
		return false
	}
}

// Wait returns the exit status, or 128 plus the signal that ended the program.
func (p *Process) Wait() int {
	p.space.T.Helper()
	select {
	case <-p.ended:
	case <-time.After(Deadline):
		require.FailNow(p.space.T, "the program does not end", p.describe())
	}
	if p.space.Outlive != nil {
		p.space.Outlive(p.PID())
	}
	if status := p.cmd.ProcessState.Sys().(syscall.WaitStatus); status.Signaled() {
		return 128 + int(status.Signal())
	}
	return p.cmd.ProcessState.ExitCode()
}

// Succeed waits for an exit status of 0, and returns the standard output.
func (p *Process) Succeed() string {
	p.space.T.Helper()
	status := p.Wait()
	require.Zero(p.space.T, status, p.describe())
	return p.Stdout()
}

func (p *Process) describe() string {
	return fmt.Sprintf("%v\nstdout:\n%s\nstderr:\n%s", p.cmd.Args, p.Stdout(), p.Stderr())
}

// Say writes a line to the program's standard input.
func (p *Process) Say(line string) {
	p.space.T.Helper()
	_, err := io.WriteString(p.Stdin, line+"\n")
	require.NoError(p.space.T, err)
}

// AwaitOutput returns when the program has printed text.
func (p *Process) AwaitOutput(text string) {
	p.space.T.Helper()
	Await(p.space.T, "the program prints "+text, func() bool { return p.Ended() || strings.Contains(p.Stdout(), text) })
	require.Contains(p.space.T, p.Stdout(), text, p.describe())
}

// AwaitWaiting returns when the lock table shows the program waiting.
func (p *Process) AwaitWaiting() {
	p.space.T.Helper()
	require.True(p.space.T, p.waitsUnless(p.Ended), "the program ended without waiting: %s", p.describe())
}

// waitsUnless reports whether the program comes to wait before it is done.
func (p *Process) waitsUnless(done func() bool) (waits bool) {
	p.space.T.Helper()
	p.space.Operate(func(operator lock.Operator) {
		Await(p.space.T, "the program waits", func() bool {
			waits = slices.ContainsFunc(p.space.scan(operator), func(e lock.Entry) bool {
				return e.Claim.Waiting() && e.Party.Process == p.PID()
			})
			return waits || done()
		})
	})
	return waits
}

// Signal sends a signal.
func (p *Process) Signal(signal syscall.Signal) {
	p.space.T.Helper()
	require.NoError(p.space.T, p.cmd.Process.Signal(signal))
}

// Kill is kill -9, and returns when the process is gone.
func (p *Process) Kill() {
	p.space.T.Helper()
	p.Signal(syscall.SIGKILL)
	p.Wait()
}

// Stop returns when every thread of the process has stopped.
func (p *Process) Stop() {
	p.space.T.Helper()
	p.Signal(syscall.SIGSTOP)
	Await(p.space.T, "the program stops", func() bool {
		threads, _ := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/status", p.PID()))
		return !slices.ContainsFunc(threads, func(path string) bool {
			status, err := os.ReadFile(path)
			return err == nil && !bytes.Contains(status, []byte("T (stopped)"))
		})
	})
}

// Continue undoes Stop.
func (p *Process) Continue() { p.Signal(syscall.SIGCONT) }
