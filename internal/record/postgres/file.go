package postgres

import (
	"bytes"
	"fmt"

	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/record"
)

// batchBytes is about how much a scan or a load moves in one round trip.
const batchBytes = 1 << 20

// file is one open of a KSAM file.
type file struct {
	session
	id     link.Arg
	name   string
	layout record.Layout
}

func (f *file) Layout() record.Layout { return f.layout }

func (f *file) Read(index int, from []byte, limit int, into *record.Batch) error {
	into.Reset()
	add := func(r *link.Row) { into.Add(r.Bytes(), r.Bytes(), r.Bytes()) }
	if index == 0 {
		return f.query(`select place, place, data from records where file = $1 and place >= $2 order by place limit $3`,
			add, f.id, link.Bytes(from), link.Big(limit))
	}
	return f.query(`
		select place, record, (select data from records r where r.file = $1 and r.place = a.record)
		from alternates a where file = $1 and number = $4 and place >= $2 order by place limit $3`,
		add, f.id, link.Bytes(from), link.Big(limit), link.Int(index))
}

// The refusals of files.sql that are not about a key.
const (
	noRecord = -1
	atLimit  = -2
)

// alter runs a function that returns an outcome.
func (f *file) alter(sql string, args ...link.Arg) (change record.Change, err error) {
	var refusal int
	err = f.change(sql, func(r *link.Row) {
		outcome := r.Record()
		refusal, change = int(outcome.Int()), record.Change{Moved: outcome.Bool(), Duplicate: outcome.Bool(), Position: bytes.Clone(outcome.Bytes())}
	}, append([]link.Arg{f.id}, args...)...)
	switch {
	case refusal == noRecord:
		err = record.ErrNoRecord
	case refusal == atLimit:
		err = record.ErrLimit
	case refusal > 0:
		err = &record.DuplicateError{Index: refusal - 1}
	}
	return change, err
}

func (f *file) Insert(row *record.Row, index int) (record.Change, error) {
	return f.alter(`select insert_record($1, $2, $3, $4, $5)`, link.ByteStrings(row.Values), link.Bytes(row.Data), link.Int(index))
}

func (f *file) Replace(primary []byte, row *record.Row, index int) (record.Change, error) {
	return f.alter(`select replace_record($1, $2, $3, $4, $5, $6)`, link.Bytes(primary), link.ByteStrings(row.Values), link.Bytes(row.Data), link.Int(index))
}

func (f *file) Delete(primary []byte) error {
	_, err := f.alter(`select delete_record($1, $2, $3)`, link.Bytes(primary))
	return err
}

func (f *file) Clear() error { return f.change(`select clear_file($1, $2)`, nil, f.id) }

// batchSize is how many records make about batchBytes.
func (f *file) batchSize() int {
	const overhead = 16
	size := f.layout.RecordSize + overhead
	for _, key := range f.layout.Keys {
		size += key.Length + overhead
	}
	return batchBytes/size + 1
}

// Scan reads a batch whole before it visits any of it. If a slow visitor left
// the socket full, the server would take this host for gone.
func (f *file) Scan(visit func(positions [][]byte, data []byte) error) error {
	return f.transact(`begin isolation level repeatable read read only`, func() error {
		for from := []byte{}; ; {
			var batch [][][]byte
			err := f.query(`select place || places || data from records where file = $1 and place >= $2 order by place limit $3`,
				func(r *link.Row) { batch = append(batch, r.ByteStrings()) }, f.id, link.Bytes(from), link.Big(f.batchSize()))
			if err != nil || len(batch) == 0 {
				return err
			}
			for _, cells := range batch {
				keys := len(f.layout.Keys)
				if len(cells) != keys+1 {
					return f.damaged("a record is not in every index")
				}
				if err := visit(cells[:keys], cells[keys]); err != nil {
					return err
				}
			}
			from = append(bytes.Clone(batch[len(batch)-1][0]), 0)
		}
	})
}

func (f *file) Count() (count int64, err error) {
	err = f.query(`select count(*) from records where file = $1`, func(r *link.Row) { count = r.Int() }, f.id)
	return count, err
}

func (f *file) Check() error {
	var fault string
	if err := f.query(`select file_fault($1)`, func(r *link.Row) { fault = r.Text() }, f.id); err != nil || fault == "" {
		return err
	}
	return f.damaged(fault)
}

func (f *file) damaged(how string) error {
	return fmt.Errorf("%s is %w (%s); restore it from a backup", f.name, record.ErrDamaged, how)
}

// Sync has nothing to do: each change is on the server's disk when it returns.
func (f *file) Sync() error { return nil }

func (f *file) Close() error { return nil }
