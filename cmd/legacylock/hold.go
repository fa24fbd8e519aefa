package main

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
	"time"

	"github.com/legacylock/legacylock/cicsenq"
	"github.com/legacylock/legacylock/internal/backend"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/settings"
	"github.com/legacylock/legacylock/internal/step"
	"github.com/legacylock/legacylock/internal/task"
)

type holdVerb struct {
	Name    string   `arg:"" help:"The resource, as programs name it in ENQ."`
	Command []string `arg:"" passthrough:"partial" help:"The command and its arguments, after --."`

	NoWait           bool         `name:"nowait" short:"n" xor:"wait" help:"Fail at once if another task has the resource."`
	Timeout          *secondsFlag `short:"w" xor:"wait" placeholder:"TIME" help:"Fail after waiting this long, such as 30 or 10m (default LEGACYLOCK_WAIT_LIMIT)."`
	ConflictExitCode uint8        `short:"E" default:"1" placeholder:"N" help:"The exit status when the wait fails (default 1)."`
	Length           *int         `placeholder:"N" help:"Pad the name with blanks to the LENGTH that the programs give."`
	Hex              bool         `help:"The name is written in hexadecimal."`

	resource lock.Resource
}

func (v *holdVerb) Help() string {
	return `It waits for the ENQ, runs the command, and frees the ENQ when the command ends. Signals are passed on, and the exit
status is the command's. If hold itself is killed, the ENQ is freed and the command is killed too, but not the processes
that the command has started.`
}

func (v *holdVerb) AfterApply() (err error) {
	if len(v.Command) > 0 && v.Command[0] == "--" {
		v.Command = v.Command[1:]
	}
	if len(v.Command) == 0 {
		return errors.New("expected a command after --")
	}
	name := []byte(v.Name)
	if v.Hex {
		if name, err = hex.DecodeString(v.Name); err != nil {
			return fmt.Errorf("--hex: %q is not pairs of hexadecimal digits", v.Name)
		}
	}
	if v.Length != nil && len(name) > 0 {
		if *v.Length < len(name) || *v.Length > cicsenq.MaxName {
			return fmt.Errorf("--length must be from the name's own %d bytes to %d", len(name), cicsenq.MaxName)
		}
		name = append(name, bytes.Repeat([]byte{' '}, *v.Length-len(name))...)
	}
	v.resource = cicsenq.Named(name)
	return cicsenq.CheckLength(int64(len(name)))
}

// enq is the lock, and the task that holds it.
type enq struct {
	backend *backend.Backend
	task    *task.Task
	owner   *lock.Owner[struct{}]
}

func (v *holdVerb) Run() error {
	signals := step.Signals()
	var held enq
	acquired := make(chan error, 1)
	go func() { acquired <- v.acquire(&held) }()
	select {
	case caught := <-signals:
		// The wait ends with the process.
		return exitError{status: step.Signalled + int(caught.(syscall.Signal))}
	case err := <-acquired:
		if _, refused := errors.AsType[*lock.Refusal](err); refused {
			return exitError{int(v.ConflictExitCode), errors.Join(err, held.end())}
		} else if err != nil {
			return err
		}
	}

	finished, lost, watched := make(chan struct{}), make(chan struct{}), make(chan error, 1)
	go func() { watched <- v.watch(&held, finished, lost) }()
	status, err := (&step.Step{Command: v.Command, Signals: signals, Abort: lost}).Run()
	close(finished)
	if cause := cmp.Or(<-watched, held.end()); cause != nil {
		return fmt.Errorf("the ENQ was lost before %s ended: %w", v.Command[0], cause)
	}
	if status != 0 {
		return exitError{status, err}
	}
	return nil
}

func (v *holdVerb) acquire(e *enq) error {
	reportFaults()
	s, err := settings.Read(os.Getenv)
	if err != nil {
		return err
	}
	// As a task of the terminal, hold would keep its longterm locks from timing
	// out, and hide a deadlock through them.
	s.Terminal = 0
	if v.Timeout != nil {
		s.WaitLimit = time.Duration(*v.Timeout)
	}
	if e.backend, err = backend.Create(s); err != nil {
		return err
	}
	if e.task, err = task.Begin(e.backend, "hold:"+filepath.Base(v.Command[0])); err != nil {
		return err
	}
	e.task.Locks.Now = uint32(time.Now().Unix())
	e.owner = lock.NewOwner[struct{}](e.task.Locks)
	_, err = e.owner.Acquire(&v.resource, lock.Want{Mode: lock.Exclusive, Wait: !v.NoWait})
	return err
}

// watch closes lost if the lock goes before the step has finished, as it does
// when a session with a server breaks.
func (v *holdVerb) watch(e *enq, finished <-chan struct{}, lost chan<- struct{}) error {
	reportFaults()
	for tick := time.Tick(time.Second); ; {
		select {
		case <-finished:
			return nil
		case <-tick:
		}
		err := e.task.Locks.Lost()
		if err == nil {
			// An ENQ has no monitors, so marking it does nothing but reach the back end.
			_, err = e.owner.Acquire(&v.resource, lock.Want{Mode: lock.Exclusive, Activity: 1})
		}
		if err != nil {
			close(lost)
			return err
		}
	}
}

func (e *enq) end() error { return errors.Join(e.task.End(true), e.backend.Close()) }
