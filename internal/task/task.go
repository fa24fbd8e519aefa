// Package task is what the systems share within one task: its locks, its
// syncpoints and its end.
package task

import (
	"errors"

	"github.com/legacylock/legacylock/internal/backend"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/settings"
)

// Task is one task. It is for one goroutine at a time.
type Task struct {
	Locks    *lock.Task
	Settings *settings.Settings
	// Backend is for opening stores. A system does not ask which kind it is.
	Backend *backend.Backend

	terminal lock.Terminal
	parts    []Part
}

// Part is a system's share in a task's syncpoints and end. Any field may be nil.
type Part struct {
	// Settle commits or backs out what the unit of work has stored. Every lock
	// is still held.
	Settle func(commit bool) error
	// Release frees the unit of work's locks, after every part has settled.
	Release func() error
	// Close lets go of all but locks, after the last Settle.
	Close func() error
	// Unsettled describes the work that a back-out would lose, or is empty.
	Unsettled func() string
}

// Begin starts a task on the terminal that the settings name.
func Begin(b *backend.Backend, program string) (*Task, error) {
	s := b.Settings
	session, err := b.Locks.Begin(lock.Profile{Program: program, Terminal: s.Terminal, WaitLimit: s.WaitLimit, KeepTimeout: s.LongtermTimeout})
	if err != nil {
		return nil, err
	}
	return &Task{Locks: lock.NewTask(session), Settings: s, Backend: b, terminal: s.Terminal}, nil
}

// Join adds a part to the task for as long as it runs.
func (t *Task) Join(part Part) { t.parts = append(t.parts, part) }

// Terminal returns the task's logical terminal, or 0.
func (t *Task) Terminal() lock.Terminal { return t.terminal }

// SetTerminal moves the task to another terminal. After an error it has none.
func (t *Task) SetTerminal(terminal lock.Terminal) error {
	t.terminal = 0
	if err := t.Locks.SetTerminal(terminal); err != nil {
		return err
	}
	t.terminal = terminal
	return nil
}

// Syncpoint ends the unit of work. If work cannot be settled its locks stay
// held, and the unit of work goes on.
func (t *Task) Syncpoint(commit bool) error {
	if err := t.settle(commit); err != nil {
		return err
	}
	return t.each(func(p *Part) func() error { return p.Release })
}

func (t *Task) settle(commit bool) (err error) {
	for i := range t.parts {
		if settle := t.parts[i].Settle; settle != nil {
			err = errors.Join(err, settle(commit))
		}
	}
	return err
}

func (t *Task) each(step func(*Part) func() error) (err error) {
	for i := range t.parts {
		if do := step(&t.parts[i]); do != nil {
			err = errors.Join(err, do())
		}
	}
	return err
}

// Unsettled describes the work that a back-out would lose.
func (t *Task) Unsettled() (work []string) {
	for _, part := range t.parts {
		if part.Unsettled != nil {
			if text := part.Unsettled(); text != "" {
				work = append(work, text)
			}
		}
	}
	return work
}

// End settles the unit of work and frees every lock but the terminal's, even
// if it fails.
func (t *Task) End(commit bool) error {
	return errors.Join(t.settle(commit), t.closeParts(), t.Locks.End())
}

// EndAbnormally backs the task out and frees its locks, and its terminal's too.
func (t *Task) EndAbnormally() error {
	err := errors.Join(t.settle(false), t.closeParts())
	if dropped := t.Locks.Drop(""); !errors.Is(dropped, lock.ErrNoKeep) && !errors.Is(dropped, lock.ErrNoTerminal) {
		err = errors.Join(err, dropped)
	}
	return errors.Join(err, t.Locks.End())
}

func (t *Task) closeParts() error { return t.each(func(p *Part) func() error { return p.Close }) }
