// Package step runs a job step for a process that holds a lock on its behalf,
// and keeps the step from running on when that lock has gone.
package step

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// The shell's exit statuses.
const (
	CannotRun = 126
	NotFound  = 127
	Signalled = 128 // plus the signal
)

// Signals starts to catch the signals that are passed on to a step. One that is
// ignored, as under nohup, stays so for the step too.
func Signals() <-chan os.Signal {
	caught := make(chan os.Signal, 16)
	for _, s := range []os.Signal{unix.SIGHUP, unix.SIGINT, unix.SIGQUIT, unix.SIGTERM, unix.SIGUSR1, unix.SIGUSR2, unix.SIGALRM} {
		if !signal.Ignored(s) {
			signal.Notify(caught, s)
		}
	}
	return caught
}

// Step is a command. It must be this process's only child.
type Step struct {
	Command []string
	// Signals are passed on.
	Signals <-chan os.Signal
	// Abort has the step killed, with all that it started.
	Abort <-chan struct{}
}

// Run returns the command's exit status as a shell would. There is an error only
// if the command could not be started.
//
// A shell that is killed leaves its program running. So if a signal ends the
// command, Run goes on until all that the command started has ended too.
func (s *Step) Run() (status int, err error) {
	// The kernel kills the command when the thread that started it ends.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	ended := make(chan os.Signal, 1)
	signal.Notify(ended, unix.SIGCHLD)
	defer signal.Stop(ended)
	if err := unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0); err != nil {
		return CannotRun, os.NewSyscallError("prctl", err)
	}
	command, err := start(s.Command)
	if err != nil {
		return startFailure(s.Command[0], err)
	}

	f := family{command: command, told: map[int]bool{}}
	for abort := s.Abort; ; {
		select {
		case caught := <-s.Signals:
			f.signal = caught.(unix.Signal)
			clear(f.told)
		case <-abort:
			abort, f.signal = nil, unix.SIGKILL
			clear(f.told)
		case <-ended:
		}
		if f.reap() {
			return f.status, nil
		}
		f.tell()
	}
}

func start(command []string) (pid int, err error) {
	path, err := exec.LookPath(command[0])
	// PATH is the user's own, and a shell would follow it to the working folder.
	if err != nil && !errors.Is(err, exec.ErrDot) {
		return 0, err
	}
	attributes := &os.ProcAttr{Files: []*os.File{os.Stdin, os.Stdout, os.Stderr}, Sys: &unix.SysProcAttr{Pdeathsig: unix.SIGKILL}}
	process, err := os.StartProcess(path, command, attributes)
	if errors.Is(err, unix.ENOEXEC) {
		// A script with no #! line.
		process, err = os.StartProcess("/bin/sh", append([]string{"sh", "--", path}, command[1:]...), attributes)
	}
	if err != nil {
		return 0, err
	}
	pid = process.Pid
	return pid, process.Release()
}

func startFailure(name string, err error) (int, error) {
	for errors.Unwrap(err) != nil {
		err = errors.Unwrap(err)
	}
	status := CannotRun
	if errors.Is(err, exec.ErrNotFound) || errors.Is(err, fs.ErrNotExist) {
		status = NotFound
	}
	return status, fmt.Errorf("cannot run %s: %w", name, err)
}

// family is the command and the orphans that this process adopts from it. They
// are reaped and signalled by one goroutine, so no id can have been used again.
type family struct {
	command int // 0 once it has ended
	status  int
	killed  bool
	signal  unix.Signal // the latest to pass on, or 0
	told    map[int]bool
}

// reap reports whether the step is over.
func (f *family) reap() bool {
	for {
		var status unix.WaitStatus
		pid, err := unix.Wait4(-1, &status, unix.WNOHANG, nil)
		switch {
		case errors.Is(err, unix.EINTR):
		case err != nil:
			return true
		case pid == 0:
			return f.command == 0 && !f.killed
		case pid != f.command:
			delete(f.told, pid)
		case status.Signaled():
			f.command, f.status, f.killed = 0, Signalled+int(status.Signal()), true
		default:
			f.command, f.status = 0, status.ExitStatus()
		}
	}
}

// tell gives the latest signal, once, to the command, or after it to each orphan.
func (f *family) tell() {
	if f.signal == 0 {
		return
	}
	heirs := []int{f.command}
	if f.command == 0 {
		heirs = children()
	}
	for _, pid := range heirs {
		if !f.told[pid] {
			f.told[pid] = true
			_ = unix.Kill(pid, f.signal)
		}
	}
}

func children() (pids []int) {
	lists, _ := filepath.Glob("/proc/self/task/*/children")
	for _, list := range lists {
		text, _ := os.ReadFile(list)
		for word := range strings.FieldsSeq(string(text)) {
			if pid, err := strconv.Atoi(word); err == nil {
				pids = append(pids, pid)
			}
		}
	}
	return pids
}
