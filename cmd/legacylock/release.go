package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
)

type releaseVerb struct {
	Terminal terminalFlag `required:"" placeholder:"T" help:"The logical terminal."`
	ID       keepIDFlag   `placeholder:"ID" help:"Free only this longterm id."`
}

// keepIDFlag refuses an empty id, so that a script's unset variable does not free them all.
type keepIDFlag string

func (k *keepIDFlag) UnmarshalText(text []byte) error {
	if *k = keepIDFlag(strings.TrimRight(string(text), " ")); *k == "" || len(*k) > lock.MaxKeepID {
		return fmt.Errorf("%q is not a longterm id, which has 1 to %d bytes", text, lock.MaxKeepID)
	}
	return nil
}

func (v *releaseVerb) Help() string {
	return "Longterm locks and monitors belong to a terminal, and outlive its programs. The locks of a task that is running on the terminal stay."
}

func (v *releaseVerb) Run() error {
	terminal := lock.Terminal(v.Terminal)
	name := resource.Who(lock.Party{Terminal: terminal})
	what, missing := "the longterm locks", "longterm locks"
	if v.ID != "" {
		what = fmt.Sprintf("longterm id %q", string(v.ID))
		missing = what
	}
	err := operate(func(space lock.Operator) error { return space.Drop(terminal, string(v.ID)) })
	if errors.Is(err, lock.ErrNoKeep) {
		return fmt.Errorf(`%s has no %s; "legacylock locks" shows what each terminal keeps`, name, missing)
	}
	if err == nil {
		_, err = fmt.Printf("released %s of %s\n", what, name)
	}
	return err
}
