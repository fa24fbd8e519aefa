package sqlite

import (
	"errors"
	"fmt"
	"strings"

	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/record"
)

// file is one open of a KSAM file.
type file struct {
	guard   *guard
	options Options
	conn    *Conn
	layout  record.Layout
	sql     statements

	// These are the change in progress.
	positions  [record.MaxKeys][]byte
	previous   []byte
	parameters []Value
}

func (f *file) open(write bool) error {
	path := f.guard.path
	pageSize, err := ksamFormat.judgeHeader(path, f.guard.header)
	if err != nil {
		return err
	}
	// SQLite notices missing pages, but takes a part of one for a whole one.
	var stat unix.Stat_t
	if unix.Stat(path, &stat) == nil && stat.Size%pageSize != 0 && !f.guard.hasLog() {
		return damaged(path, "it is cut short")
	}
	if write && f.guard.pinned {
		return fmt.Errorf("%s: %w to write; this account needs it for both the file and its folder", path, record.ErrPermission)
	}
	return f.reading(func() (err error) {
		if err := f.conn.CheckFormat(ksamFormat); err != nil {
			return err
		}
		if f.layout, err = f.conn.readLayout(); err == nil {
			f.sql = statementsFor(f.layout)
		}
		return err
	})
}

// connect makes sure of a connection that sees every change.
//
// An account that may not write cannot make the log's files. While there is no
// log the database is all there is and cannot change, so it reads that alone.
func (f *file) connect() error {
	if f.conn != nil && !f.thawed() {
		return nil
	}
	if f.guard.pinned {
		if f.options.access = frozen; f.guard.hasLog() {
			f.options.access = readOnly
		}
	}
	conn, err := Open(f.guard.path, f.options)
	if err != nil {
		return err
	}
	if !f.guard.id.isAt(f.guard.path) {
		return errors.Join(replaced(f.guard.path), conn.Close())
	}
	if f.conn != nil {
		err = f.conn.Close()
	}
	f.conn = conn
	return err
}

// thawed reports whether a writer has come since a frozen connection was made.
func (f *file) thawed() bool { return f.conn.options.access == frozen && f.guard.hasLog() }

// reading runs read, and runs it again if a writer came meanwhile.
func (f *file) reading(read func() error) error {
	for {
		if err := f.connect(); err != nil {
			return err
		}
		if err := read(); !f.thawed() {
			return err
		}
	}
}

func (f *file) Layout() record.Layout { return f.layout }

func (f *file) Read(index int, from []byte, limit int, into *record.Batch) error {
	return f.reading(func() error {
		into.Reset()
		return f.conn.Query(f.sql.read[index], limit, func(row []Value) error {
			position := row[0]
			if index > 0 {
				position = row[2]
			}
			into.Add(position.Bytes, row[0].Bytes, row[1].Bytes)
			return nil
		}, Blob(from))
	})
}

func (f *file) modified() unix.Timespec {
	var stat unix.Stat_t
	_ = unix.Stat(f.guard.path, &stat)
	return stat.Mtim
}

// Scan cannot start again. A writer that comes during a frozen one does no harm
// until its log has grown long enough to be folded into the database.
func (f *file) Scan(visit func(positions [][]byte, data []byte) error) error {
	before := f.modified()
	if err := f.connect(); err != nil {
		return err
	}
	positions := make([][]byte, len(f.layout.Keys))
	err := f.conn.Query(f.sql.scan, All, func(row []Value) error {
		for n := range positions {
			positions[n] = row[n].Bytes
		}
		return visit(positions, row[len(positions)].Bytes)
	})
	if f.thawed() && f.modified() != before {
		return record.Explain(record.ErrInUse, f.guard.path+" was changed while it was being read; try again")
	}
	return err
}

const countRecords = "SELECT count(*) FROM records"

func (f *file) Count() (n int64, err error) {
	err = f.reading(func() (err error) {
		n, err = f.conn.Number(countRecords)
		return err
	})
	return n, err
}

func (f *file) Check() error { return f.reading(func() error { return f.conn.View(f.check) }) }

func (f *file) check() error {
	var faults []string
	err := f.conn.Query("PRAGMA integrity_check(5)", All, func(row []Value) error {
		if text := string(row[0].Bytes); text != "ok" {
			faults = append(faults, text)
		}
		return nil
	})
	if err != nil {
		return err
	}
	expect := func(fault, query string) {
		var wrong int64
		if err == nil && len(faults) == 0 {
			if wrong, err = f.conn.Number(query); wrong != 0 {
				faults = append(faults, fault)
			}
		}
	}
	expect("its count of records is wrong", "SELECT record_limit > 0 AND records <> ("+countRecords+") FROM file")
	for n, key := range f.layout.Keys {
		if key.Duplicates {
			expect("its count of arrivals is wrong", fmt.Sprintf(
				"SELECT 1 FROM records WHERE hex(substr(k%d, -%d)) > (SELECT printf('%%016X', arrivals) FROM file)", n, record.ArrivalSize))
		}
	}
	if len(faults) > 0 {
		return damaged(f.guard.path, strings.Join(faults, "; "))
	}
	return err
}

func (f *file) Sync() error { return f.conn.Sync() }

func (f *file) Close() (err error) {
	if f.conn != nil {
		// SQLite's close does not fold the log into a file that has moved away from it.
		if !f.guard.pinned && !f.guard.id.isAt(f.guard.path) {
			err = f.conn.Script(foldLog)
		}
		err = errors.Join(err, f.conn.Close())
	}
	return errors.Join(err, f.guard.release())
}
