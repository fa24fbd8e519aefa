package postgres

import (
	"fmt"

	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/record"
)

type queues struct{ session }

// NewQueues returns a task's link to the space's queues.
func NewQueues(task Task) record.Queues { return queues{session{task}} }

// readState reads a column that is a row of the table queues, or null.
func readState(r *link.Row) record.QueueState {
	q := r.Record()
	_, _ = q.Int(), q.Bytes() // the id and the name
	return record.QueueState{
		Items: int(q.Int()), Cursor: int(q.Int()), Recoverable: q.Bool(), Unit: record.Unit(q.Int()), Settled: int(q.Int()), Deleted: q.Bool(),
	}
}

// itemArg keeps a number that is far out of range from wrapping into it.
func itemArg(item int) link.Arg { return link.Int(min(max(item, 0), record.MaxQueueItems+1)) }

// agreed returns the verdict of the rules in Go, which the server must have shared.
func agreed(verdict error, done bool) error {
	if done != (verdict == nil) {
		return fmt.Errorf("the queue is %w; delete it", record.ErrDamaged)
	}
	return verdict
}

func (s queues) Change(c *record.QueueChange) (state record.QueueState, err error) {
	done := false
	err = s.change(`select * from change_queue($1, $2, $3, $4, $5, $6, $7)`, func(r *link.Row) { state, done = readState(r), r.Bool() },
		link.Bytes(c.Queue), link.Int(c.Verb), itemArg(c.Item), link.Bytes(c.Data), link.Bool(c.Recoverable), link.Big(c.Unit))
	if err == nil {
		err = agreed(state.Change(c), done)
	}
	return state, err
}

func (s queues) Read(read *record.QueueRead) (size int, state record.QueueState, err error) {
	// The buffer is the host's, and a fault in it must not cut the exchange short.
	var data string
	err = s.change(`select * from read_queue($1, $2, $3, $4)`, func(r *link.Row) { state, data = readState(r), r.Text() },
		link.Bytes(read.Queue), itemArg(read.Item).If(!read.Next), link.Big(read.Unit).If(!read.AnyUnit))
	if err == nil {
		err = agreed(state.Read(read), data != "")
	}
	copy(read.Into, data)
	return len(data), state, err
}

func (s queues) Settle(unit record.Unit, commit bool) error {
	return s.change(`select settle_unit($1, $2, $3)`, nil, link.Big(unit), link.Bool(commit))
}

func (s queues) NextUnit(after record.Unit) (next record.Unit, err error) {
	err = s.query(`select coalesce((select min(unit) from queues where unit > $1 and unit <> 0), (select min(unit) from queues where unit <> 0))`,
		func(r *link.Row) { next = record.Unit(r.Int()) }, link.Big(after))
	return next, err
}

// Sync has nothing to do: each change is on the server's disk when it returns.
func (queues) Sync() error { return nil }

func (queues) Close() error { return nil }
