package sqlite

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"github.com/legacylock/legacylock/internal/record"
)

// The files that SQLite keeps beside a database that is in use.
const (
	walSuffix = "-wal"
	shmSuffix = "-shm"
)

// Format is one kind of database. Its numbers are in the database's header.
type Format struct {
	Name    string // such as "KSAM file"
	ID      int64  // SQLite's application_id
	Version int64  // SQLite's user_version
}

func (f Format) judge(path string, id, version int64) error {
	switch {
	case id != f.ID || version < 1:
		return record.Explain(record.ErrDamaged, fmt.Sprintf("%s is not a legacylock %s", path, f.Name))
	case version > f.Version:
		return record.Explain(record.ErrDamaged, fmt.Sprintf("%s has format %d, newer than this release's %d; upgrade legacylock", path, version, f.Version))
	}
	return nil
}

const headerSize = 100

// judgeHeader refuses a file by its first bytes, before SQLite can touch it.
// It returns the size of a page.
func (f Format) judgeHeader(path string, header []byte) (pageSize int64, err error) {
	const pageSizeAt, versionAt, idAt = 16, 60, 68
	if !bytes.HasPrefix(header, []byte("SQLite format 3\x00")) {
		return 0, f.judge(path, 0, 0)
	}
	if len(header) < headerSize {
		return 0, damaged(path, "it is cut short")
	}
	word := func(at int) int64 { return int64(binary.BigEndian.Uint32(header[at:])) }
	return max(word(pageSizeAt)>>16, 1), f.judge(path, word(idAt), word(versionAt))
}

// CheckFormat refuses a database of another kind, or of a newer version.
func (c *Conn) CheckFormat(format Format) error {
	id, err := c.Number("PRAGMA application_id")
	if err != nil {
		return err
	}
	version, err := c.Number("PRAGMA user_version")
	if err != nil {
		return err
	}
	return format.judge(c.path, id, version)
}

// Ensure gives an empty database its format and runs schema in it, and checks
// the format of any other. Several processes may do so at once.
func (c *Conn) Ensure(format Format, schema string) error {
	const tables = "SELECT count(*) FROM sqlite_schema"
	n, err := c.Number(tables)
	if err == nil && n == 0 {
		if err = c.useLog(); err != nil {
			return err
		}
		err = c.Transact(func() error {
			if n, err := c.Number(tables); err != nil || n > 0 {
				return err
			}
			return c.Script(fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d; %s", format.ID, format.Version, schema))
		})
	}
	if err != nil {
		return err
	}
	return c.CheckFormat(format)
}

// useLog turns WAL mode on. SQLite does not wait for a rival here.
func (c *Conn) useLog() error {
	return c.options.persist(func() error { return c.Script("PRAGMA journal_mode = WAL") })
}

// persist repeats try for as long as it finds the file in use, within patience.
func (o Options) persist(try func() error) error {
	for deadline := time.Now().Add(o.patience()); ; time.Sleep(time.Millisecond) {
		if err := try(); !errors.Is(err, record.ErrInUse) || time.Now().After(deadline) {
			return err
		}
	}
}
