package sqlite

import (
	"bytes"
	"fmt"

	"github.com/legacylock/legacylock/internal/record"
)

// queues is one task's use of a queueFile.
type queues struct{ file *queueFile }

// OpenQueues opens the queues of the space in dir, and makes their database if
// there is none.
func OpenQueues(dir string, options Options) (record.Queues, error) {
	file, err := openQueueFile(dir, options)
	if err != nil {
		return nil, err
	}
	return queues{file}, nil
}

func (s queues) Sync() error  { return s.file.sync() }
func (s queues) Close() error { return s.file.release() }

// queueRow is a row of the table queues. Its id is 0 if there is none.
type queueRow struct {
	id   int64
	name []byte
	record.QueueState
}

const selectQueues = "SELECT id, items, cursor, recoverable, unit, settled, deleted, name FROM queues "

func (q *queueRow) scan(row []Value) {
	q.id, q.QueueState = row[0].Int, record.QueueState{
		Items: int(row[1].Int), Cursor: int(row[2].Int), Recoverable: row[3].Int != 0,
		Unit: record.Unit(row[4].Int), Settled: int(row[5].Int), Deleted: row[6].Int != 0,
	}
}

func (q *queueRow) load(c *Conn, name []byte) error {
	*q = queueRow{name: name}
	return c.Query(selectQueues+"WHERE name = ?", 1, func(row []Value) error { q.scan(row); return nil }, Blob(name))
}

func flagValue(set bool) Value {
	if set {
		return Int(1)
	}
	return Int(0)
}

func (q *queueRow) save(c *Conn) (err error) {
	if q.id == 0 {
		if q.id, err = c.Number("SELECT coalesce(max(id), 0) + 1 FROM queues"); err != nil {
			return err
		}
	}
	if !q.Exists() {
		_, err = c.Exec("DELETE FROM queues WHERE id = ?", Int(q.id))
		return err
	}
	_, err = c.Exec(`INSERT INTO queues VALUES (?1, ?2, ?3, ?4, ?5, ?6, ?7, ?8)
		ON CONFLICT (id) DO UPDATE SET items = ?3, cursor = ?4, unit = ?6, settled = ?7, deleted = ?8`,
		Int(q.id), Blob(q.name), Int(q.Items), Int(q.Cursor), flagValue(q.Recoverable), Int(q.Unit), Int(q.Settled), flagValue(q.Deleted))
	return err
}

func (q *queueRow) itemID(item int) Value { return Int(q.id*(record.MaxQueueItems+1) + int64(item)) }

// onItemsAfter runs a statement whose parameters are a range of item ids.
func (q *queueRow) onItemsAfter(c *Conn, item int, sql string) error {
	_, err := c.Exec(sql+" WHERE id > ? AND id <= ?", q.itemID(item), q.itemID(record.MaxQueueItems))
	return err
}

func (q *queueRow) trim(c *Conn) error { return q.onItemsAfter(c, q.Items, "DELETE FROM items") }

// update applies a rule to a queue's state, and then does the rule's part on the items.
func (s queues) update(name []byte, rule func(*record.QueueState) error, items func(*Conn, *queueRow) error) (record.QueueState, error) {
	var q queueRow
	err := s.file.use(func(c *Conn) error {
		var before record.QueueState
		apply := func() error {
			if err := q.load(c, name); err != nil {
				return err
			}
			before = q.QueueState
			return rule(&q.QueueState)
		}
		// A refusal needs no write lock, so a task that polls a queue delays nobody.
		if err := apply(); err != nil {
			return err
		}
		return c.Transact(func() error {
			err := apply()
			if err == nil && q.QueueState != before {
				err = q.save(c)
			}
			if err != nil {
				return err
			}
			return items(c, &q)
		})
	})
	return q.QueueState, err
}

func (s queues) Change(change *record.QueueChange) (record.QueueState, error) {
	return s.update(change.Queue, func(q *record.QueueState) error { return q.Change(change) }, func(c *Conn, q *queueRow) error {
		item := q.Items
		if change.Verb == record.DeleteQueue {
			return q.trim(c)
		}
		if change.Verb == record.RewriteItem {
			item = change.Item
		}
		if q.NeedsOriginal(item) {
			if _, err := c.Exec("INSERT OR IGNORE INTO originals SELECT id, data FROM items WHERE id = ?", q.itemID(item)); err != nil {
				return err
			}
		}
		_, err := c.Exec("REPLACE INTO items VALUES (?, ?)", q.itemID(item), Blob(change.Data))
		return err
	})
}

func (s queues) Read(read *record.QueueRead) (size int, after record.QueueState, err error) {
	var data []byte
	after, err = s.update(read.Queue, func(q *record.QueueState) error { return q.Read(read) }, func(c *Conn, q *queueRow) error {
		err := c.Query("SELECT data FROM items WHERE id = ?", 1, func(row []Value) error {
			data = bytes.Clone(row[0].Bytes)
			return nil
		}, q.itemID(q.Cursor))
		if err == nil && len(data) == 0 {
			return damaged(c.path, fmt.Sprintf("item %d is missing", q.Cursor))
		}
		return err
	})
	if err != nil {
		return 0, after, err
	}
	copy(read.Into, data)
	return len(data), after, nil
}

func (s queues) Settle(unit record.Unit, commit bool) error {
	return s.file.use(func(c *Conn) error {
		return c.Transact(func() error {
			var changed []queueRow
			err := c.Query(selectQueues+"WHERE unit = ? AND unit <> 0", All, func(row []Value) error {
				q := queueRow{name: bytes.Clone(row[7].Bytes)}
				q.scan(row)
				changed = append(changed, q)
				return nil
			}, Int(unit))
			for i := 0; err == nil && i < len(changed); i++ {
				err = changed[i].settle(c, commit)
			}
			return err
		})
	})
}

func (q *queueRow) settle(c *Conn, commit bool) error {
	if !commit {
		if err := q.onItemsAfter(c, 0, "REPLACE INTO items SELECT id, data FROM originals"); err != nil {
			return err
		}
	}
	if err := q.onItemsAfter(c, 0, "DELETE FROM originals"); err != nil {
		return err
	}
	q.Settle(commit)
	if err := q.trim(c); err != nil {
		return err
	}
	return q.save(c)
}

func (s queues) NextUnit(after record.Unit) (record.Unit, error) {
	var next int64
	err := s.file.use(func(c *Conn) (err error) {
		next, err = c.Number(`SELECT coalesce(
			(SELECT min(unit) FROM queues WHERE unit > ? AND unit <> 0), (SELECT min(unit) FROM queues WHERE unit <> 0), 0)`, Int(after))
		return err
	})
	return record.Unit(next), err
}
