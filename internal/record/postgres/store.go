// Package postgres keeps KSAM files and queues in PostgreSQL. Every statement
// goes through the session of the task that asks, and a change has committed
// when it returns. So a task that has lost its locks cannot write.
package postgres

import (
	_ "embed"
	"errors"

	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/record"
)

var (
	//go:embed files.sql
	filesSQL string
	//go:embed queues.sql
	queuesSQL string
)

// Scripts returns what makes the stores' part of the schema. It follows the lock core's.
func Scripts() []string { return []string{filesSQL, queuesSQL} }

// Task is the session that a store works through.
type Task interface {
	ID() lock.TaskID
	// Conn returns the task's connection. It must not be kept.
	Conn() (*link.Conn, error)
}

type session struct{ task Task }

// query has no time limit, since a file may be of any size.
func (s session) query(sql string, visit func(*link.Row), args ...link.Arg) error {
	conn, err := s.task.Conn()
	if err == nil {
		err = conn.QueryLong(sql, visit, args...)
	}
	const noPrivilege, readOnly = "42501", "25006"
	switch code := link.Code(err); {
	case errors.Is(err, lock.ErrNoStorage):
		return record.Explain(record.ErrNoSpace, err.Error())
	case code == noPrivilege || code == readOnly:
		return record.Explain(record.ErrPermission, err.Error())
	}
	return err
}

// change runs a function whose first parameter is the task, for which it vouches.
func (s session) change(sql string, visit func(*link.Row), args ...link.Arg) error {
	return s.query(sql, visit, append([]link.Arg{link.Big(s.task.ID())}, args...)...)
}

// transact runs work in a transaction of several round trips. No latch may be
// taken in one, or a stopped process would hold up others.
func (s session) transact(begin string, work func() error) (err error) {
	if err := s.query(begin, nil); err != nil {
		return err
	}
	end := "rollback"
	defer func() {
		if failed := s.query(end, nil); err == nil {
			err = failed
		}
	}()
	if err = work(); err == nil {
		end = "commit"
	}
	return err
}
