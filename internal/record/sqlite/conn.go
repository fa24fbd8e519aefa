// Package sqlite keeps records in SQLite databases, in WAL mode.
//
// Conn is a connection to any such database. It calls the SQLite that
// go-sqlite3 links in through its C interface, because database/sql's costs are
// larger than a keyed read's. Files keeps each KSAM file in a database of its own.
//
// Closing any descriptor of a database drops the locks that SQLite holds on it
// in this process. Nothing may open and close one that a Conn may have open.
package sqlite

// #cgo CFLAGS: -std=gnu11 -Wall -Wextra -Werror -Wno-unused-parameter
// #include <stdlib.h>
// #include "bridge.h"
import "C"

import (
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"time"
	"unsafe"

	_ "github.com/mattn/go-sqlite3" // SQLite itself
)

// Options says how to open a database.
type Options struct {
	// SyncFull syncs each commit to disk.
	SyncFull bool
	// WaitLimit is the task's. It shortens the wait for SQLite's own locks.
	WaitLimit time.Duration

	access access
}

type access string

const (
	readWrite access = ""
	// readOnly makes no -shm file, which the file's writers could not use.
	readOnly access = "mode=ro&readonly_shm=1"
	// frozen reads the database alone, takes no locks and makes no files.
	frozen access = "mode=ro&immutable=1"
)

// patience bounds a wait for SQLite's own locks. Those are held for moments,
// unless their holder is stopped or is another program.
func (o Options) patience() time.Duration {
	if o.WaitLimit == 0 {
		return 2 * time.Second
	}
	return min(max(o.WaitLimit, 2*time.Second), 30*time.Second)
}

// Conn is a connection, for one goroutine at a time. Its errors name the file,
// and are package record's where one fits.
type Conn struct {
	db         *C.sqlite3
	path       string
	options    Options
	statements map[string]*statement
	parameters []byte
	unsynced   bool
}

// Open opens the database at an absolute path. The file must exist; an empty
// one is an empty database.
func Open(path string, options Options) (*Conn, error) {
	C.ll_sql_setup()
	flags := C.SQLITE_OPEN_URI | C.SQLITE_OPEN_NOMUTEX | C.SQLITE_OPEN_READWRITE
	name := C.CString((&url.URL{Scheme: "file", Path: path, RawQuery: string(options.access)}).String())
	defer C.free(unsafe.Pointer(name))
	var db *C.sqlite3
	code := C.sqlite3_open_v2(name, &db, C.int(flags), nil)
	c := &Conn{db: db, path: path, options: options, statements: map[string]*statement{}}
	err := c.check(code)
	if err == nil {
		C.ll_sql_set_patience(db, C.intptr_t(options.patience().Milliseconds()))
		synchronous := "NORMAL"
		if options.SyncFull {
			synchronous = "FULL"
		}
		err = c.Script("PRAGMA trusted_schema = OFF; PRAGMA temp_store = MEMORY;" +
			"PRAGMA journal_size_limit = 16777216; PRAGMA synchronous = " + synchronous)
	}
	if err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

// Script runs statements that have no parameters and are not worth keeping.
func (c *Conn) Script(sql string) error {
	text := C.CString(sql)
	defer C.free(unsafe.Pointer(text))
	return c.check(C.sqlite3_exec(c.db, text, nil, nil, nil))
}

// Transact commits all that change does, or after an error none of it.
func (c *Conn) Transact(change func() error) error { return c.within("BEGIN IMMEDIATE", change) }

// View lets read see the database as of one moment.
func (c *Conn) View(read func() error) error { return c.within("BEGIN", read) }

func (c *Conn) within(begin string, work func() error) (err error) {
	if _, err := c.Exec(begin); err != nil {
		return err
	}
	defer func() {
		// Some errors roll back by themselves.
		if C.sqlite3_get_autocommit(c.db) == 0 {
			err = errors.Join(err, c.Script("ROLLBACK"))
		}
	}()
	if err = work(); err == nil {
		_, err = c.Exec("COMMIT")
	}
	return err
}

// Sync makes what Exec has committed survive a power cut. A commit is in the
// log, or else a checkpoint has synced it into the database.
func (c *Conn) Sync() error {
	if !c.unsynced || c.options.SyncFull {
		return nil
	}
	// SQLite holds no locks on the log, so it may be opened and closed.
	err := syncPath(c.path + walSuffix)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return pathError(c.path, err)
	}
	c.unsynced = false
	return nil
}

func syncPath(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	return errors.Join(file.Sync(), file.Close())
}

// Close syncs and closes. The last connection to close folds the log into the
// database, and removes the files beside it.
func (c *Conn) Close() error {
	err := c.Sync()
	for _, s := range c.statements {
		C.sqlite3_finalize(s.handle)
	}
	clear(c.statements)
	if code := C.sqlite3_close(c.db); code != C.SQLITE_OK {
		err = errors.Join(err, fmt.Errorf("%s: SQLite error %d at close", c.path, code))
	}
	c.db = nil
	return err
}
