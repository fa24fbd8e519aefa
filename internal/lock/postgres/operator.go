package postgres

import (
	"fmt"
	"time"

	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/lock"
)

// Scan is one statement, and takes no latch.
func (s *Space) Scan(visit func(*lock.Entry)) error {
	return s.server.Use(func(conn *link.Conn) error {
		var entry lock.Entry
		return conn.QueryLong(`select `+entryColumns+` from entries where live`, func(r *link.Row) {
			entry = readEntry(r)
			visit(&entry)
		})
	})
}

// Stats counts from the server's last crash, or else from the making of the schema.
func (s *Space) Stats() (stats lock.Stats, err error) {
	err = s.server.Use(func(conn *link.Conn) error {
		return conn.Query(`
			select counted('grants'), counted('tickets'), counted('deadlocks'),
				count(*) filter (where not live) + coalesce((select dead from totals), 0),
				(coalesce(sum(waited), 0) + coalesce((select waited from totals), 0))::bigint,
				count(*) filter (where live), current_setting('max_connections')::int,
				pg_total_relation_size('holds') + pg_total_relation_size('waits') + pg_total_relation_size('keeps')
			from (select waited, alive(id) as live from tasks) t`,
			func(r *link.Row) {
				stats = lock.Stats{
					Grants: uint64(r.Int()), Waits: uint64(r.Int()), Deadlocks: uint64(r.Int()), DeadCleared: uint64(r.Int()),
					WaitTime: time.Duration(r.Int()), Tasks: int(r.Int()), TaskLimit: int(r.Int()), BytesUsed: r.Int(),
				}
			})
	})
	return stats, err
}

// Cancel asks the task to end its present wait, and no later one.
func (s *Space) Cancel(task lock.TaskID) error {
	return s.order(lock.ErrNotWaiting, `select cancel_wait($1)`, link.Big(task))
}

// Drop frees what a terminal keeps.
func (s *Space) Drop(terminal lock.Terminal, id string) error {
	return s.order(lock.ErrNoKeep, `select drop_any($1, $2)`, link.Big(terminal), link.Bytes(id))
}

// order runs a function that says whether it found anything to act on.
func (s *Space) order(otherwise error, sql string, args ...link.Arg) error {
	return s.server.Use(func(conn *link.Conn) error {
		found := false
		if err := conn.Query(sql, func(r *link.Row) { found = r.Bool() }, args...); err != nil || found {
			return err
		}
		return otherwise
	})
}

// Check reads the tables at one moment, dead tasks and all, and judges the
// queues by the rules in Go.
func (s *Space) Check() error {
	return s.server.Use(func(conn *link.Conn) error {
		var fault string
		err := conn.QueryLong(`
			select 'a lock belongs to no task' from claims c where task <> 0 and not exists (select from tasks where id = c.task offset 0)
			union all
			select 'a longterm lock belongs to no terminal' from keeps k where not exists (select from terminals where terminal = k.terminal offset 0)
			union all
			select 'a lock could be freed without waking its waiter' from waits w where exists (select from holds where hash = w.hash and quiet offset 0)
			union all
			select 'a terminal keeps nothing' from terminals t where not exists (select from keeps where terminal = t.terminal offset 0)
			limit 1`, func(r *link.Row) { fault = r.Text() })
		if err != nil {
			return err
		}
		all, err := readSnapshot(conn.QueryLong, `select `+entryColumns+` from entries`)
		if err != nil {
			return err
		}
		for _, q := range all.queues {
			if !q.Compatible() {
				fault = "two owners hold conflicting locks"
			} else if len(q.Grant()) > 0 {
				fault = "a waiter has nothing in its way"
			}
		}
		if fault != "" {
			return fmt.Errorf("the lock tables are %w: %s", lock.ErrDamaged, fault)
		}
		return nil
	})
}
