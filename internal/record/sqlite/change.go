package sqlite

import (
	"bytes"
	"errors"
	"strconv"
	"strings"

	"github.com/legacylock/legacylock/internal/record"
)

// counts is the part of table file that changes.
type counts struct{ records, arrivals int64 }

// counting runs change in a transaction, and stores the counts that it leaves.
func (f *file) counting(change func(*counts) error) error {
	return f.conn.Transact(func() error {
		var before counts
		err := f.conn.Query("SELECT records, arrivals FROM file", 1, func(row []Value) error {
			before = counts{row[0].Int, row[1].Int}
			return nil
		})
		if err != nil {
			return err
		}
		after := before
		if err = change(&after); err == nil && after != before {
			_, err = f.conn.Exec("UPDATE file SET records = ?, arrivals = ?", Int(after.records), Int(after.arrivals))
		}
		return err
	})
}

func (f *file) Insert(row *record.Row, index int) (change record.Change, err error) {
	if !f.sql.counted {
		err = f.insert(row, &counts{})
	} else {
		err = f.counting(func(c *counts) error {
			for n := range row.Values {
				if err := f.noteDuplicate(&change, n, row.Values[n]); err != nil {
					return err
				}
			}
			return f.insert(row, c)
		})
	}
	change.Position = f.positions[index]
	return change, err
}

func (f *file) insert(row *record.Row, c *counts) error {
	for n := range f.layout.Keys {
		f.arrive(n, row, c)
	}
	if err := f.store(f.sql.insert, Blob(row.Data)); err != nil || f.layout.Limit == 0 {
		return err
	}
	if c.records++; c.records > f.layout.Limit {
		return record.ErrLimit
	}
	return nil
}

// arrive gives row a new position in index n.
func (f *file) arrive(n int, row *record.Row, c *counts) {
	key := f.layout.Keys[n]
	if key.Duplicates {
		c.arrivals++
	}
	f.positions[n] = key.AppendPosition(f.positions[n][:0], row.Values[n], c.arrivals)
}

// store runs a statement whose first parameters are the positions.
func (f *file) store(sql string, rest ...Value) error {
	f.parameters = f.parameters[:0]
	for _, position := range f.positions[:len(f.layout.Keys)] {
		f.parameters = append(f.parameters, Blob(position))
	}
	f.parameters = append(f.parameters, rest...)
	_, err := f.conn.Exec(sql, f.parameters...)
	if refused, ok := errors.AsType[*ConstraintError](err); ok {
		number, _ := strings.CutPrefix(refused.Text, "UNIQUE constraint failed: records.k")
		if n, err := strconv.Atoi(number); err == nil && n < len(f.layout.Keys) && !f.layout.Keys[n].Duplicates {
			return &record.DuplicateError{Index: n}
		}
		return damaged(f.guard.path, refused.Text)
	}
	return err
}

// noteDuplicate looks for a record that has value already.
func (f *file) noteDuplicate(change *record.Change, n int, value []byte) error {
	if change.Duplicate || n == 0 || !f.layout.Keys[n].Duplicates {
		return nil
	}
	return f.conn.Query(f.sql.following[n], 1, func(row []Value) error {
		change.Duplicate = bytes.HasPrefix(row[0].Bytes, value)
		return nil
	}, Blob(value))
}

func (f *file) Replace(primary []byte, row *record.Row, index int) (change record.Change, err error) {
	f.parameters = append(f.parameters[:0], Blob(row.Data), Blob(primary))
	for _, value := range row.Values[1:] {
		f.parameters = append(f.parameters, Blob(value))
	}
	if changed, err := f.conn.Exec(f.sql.rewrite, f.parameters...); err != nil || changed > 0 {
		return change, err
	}
	err = f.counting(func(c *counts) error {
		if err := f.readPositions(primary); err != nil {
			return err
		}
		f.previous = append(f.previous[:0], f.positions[index]...)
		change = record.Change{Moved: true, Position: f.previous}
		for n, key := range f.layout.Keys {
			if !bytes.Equal(key.ValueAt(f.positions[n]), row.Values[n]) {
				if err := f.noteDuplicate(&change, n, row.Values[n]); err != nil {
					return err
				}
				f.arrive(n, row, c)
			}
		}
		return f.store(f.sql.move, Blob(row.Data), Blob(primary))
	})
	return change, err
}

func (f *file) readPositions(primary []byte) error {
	found := false
	err := f.conn.Query(f.sql.positions, 1, func(row []Value) error {
		for n := range row {
			f.positions[n] = append(f.positions[n][:0], row[n].Bytes...)
		}
		found = true
		return nil
	}, Blob(primary))
	if err == nil && !found {
		return record.ErrNoRecord
	}
	return err
}

func (f *file) Delete(primary []byte) error {
	remove := func(c *counts) error {
		changed, err := f.conn.Exec("DELETE FROM records WHERE k0 = ?", Blob(primary))
		if c.records--; err == nil && changed == 0 {
			return record.ErrNoRecord
		}
		return err
	}
	if f.layout.Limit == 0 {
		return remove(&counts{})
	}
	return f.counting(remove)
}

func (f *file) Clear() error {
	return f.counting(func(c *counts) error {
		c.records = 0
		_, err := f.conn.Exec("DELETE FROM records")
		return err
	})
}

func (f *file) Load(next func() (*record.Row, error)) error {
	// Pages that outgrow the cache go to the log, so this bounds a load's memory.
	if err := f.conn.Script("PRAGMA cache_size = -32768"); err != nil {
		return err
	}
	return f.counting(func(c *counts) error {
		for n := int64(1); ; n++ {
			row, err := next()
			if row == nil || err != nil {
				return err
			}
			if err := f.insert(row, c); err != nil {
				return &record.LoadError{Row: n, Cause: err}
			}
		}
	})
}
