package main

import (
	"errors"
	"fmt"

	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
)

type cancelVerb struct {
	Task taskFlag `arg:"" help:"The waiting task, from the TASK column of \"legacylock locks\"."`
}

func (v *cancelVerb) Help() string {
	return `The waiting call ends as it would at LEGACYLOCK_WAIT_LIMIT: an ENQ with abend AKCS, a CKLOCK with status 9/64, and so on.
The holder is not touched. Nothing takes a lock from a running task: to free its locks, end its process.`
}

func (v *cancelVerb) Run() error {
	task, wait := lock.TaskID(v.Task), ""
	err := operate(func(space lock.Operator) error {
		err := space.Scan(func(e *lock.Entry) {
			if e.Party.Task == task && e.Claim.Waiting() {
				wait = ": " + resource.Who(e.Party) + " for " + resource.Describe(&e.Resource)
			}
		})
		if err != nil {
			return err
		}
		return space.Cancel(task)
	})
	if errors.Is(err, lock.ErrNotWaiting) {
		return fmt.Errorf(`task %d is not waiting; "legacylock locks --waits" shows the waits, and each one's TASK`, task)
	}
	if err == nil {
		_, err = fmt.Printf("cancelled the wait of task %d%s\n", task, wait)
	}
	return err
}
