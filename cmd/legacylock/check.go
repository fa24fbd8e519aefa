package main

import (
	"fmt"

	"github.com/legacylock/legacylock/internal/lock"
)

type checkVerb struct{}

func (checkVerb) Help() string {
	return "It clears what dead processes have left, and then tests the table's invariants. Programs may go on running meanwhile."
}

func (checkVerb) Run() error {
	err := operate(lock.Operator.Check)
	if err == nil {
		_, err = fmt.Println("the lock table is sound")
	}
	return err
}
