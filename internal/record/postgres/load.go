package postgres

import (
	"bytes"
	"cmp"

	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/record"
)

// loader gathers a load's rows into batches. Whatever is wrong with a row, the
// rows before it go to the server first, so the refusal is of the earliest.
type loader struct {
	*file
	records, arrivals int64
	sent              int64    // rows
	cells             [][]byte // each row's positions, and then its data
	// unique has the batch's values of each unique key.
	unique [record.MaxKeys]map[string]bool
}

func (f *file) Load(next func() (*record.Row, error)) error {
	l := &loader{file: f}
	return f.transact(`begin`, func() error {
		err := f.query(`select records, arrivals from files where id = $1`, func(r *link.Row) { l.records, l.arrivals = r.Int(), r.Int() }, f.id)
		for more := true; more && err == nil; {
			more, err = l.fill(next)
			err = cmp.Or(l.send(), err)
		}
		if err != nil {
			return err
		}
		return f.query(`select save_counts($1, $2, $3)`, nil, f.id, link.Big(l.records), link.Big(l.arrivals))
	})
}

// fill gathers a batch, and reports whether rows may be left.
func (l *loader) fill(next func() (*record.Row, error)) (more bool, _ error) {
	for n := range l.layout.Keys {
		l.unique[n] = map[string]bool{}
	}
	for n := range l.batchSize() {
		row, err := next()
		if row == nil || err != nil {
			return false, err
		}
		if err := l.add(row); err != nil {
			return false, &record.LoadError{Row: l.sent + int64(n) + 1, Cause: err}
		}
	}
	return true, nil
}

func (l *loader) add(row *record.Row) error {
	for n := range l.layout.Keys {
		if l.unique[n][string(row.Values[n])] {
			return &record.DuplicateError{Index: n}
		}
	}
	for n, key := range l.layout.Keys {
		if key.Duplicates {
			l.arrivals++
		} else {
			l.unique[n][string(row.Values[n])] = true
		}
		l.cells = append(l.cells, key.AppendPosition(nil, row.Values[n], l.arrivals))
	}
	l.cells = append(l.cells, bytes.Clone(row.Data))
	if l.layout.Limit > 0 {
		if l.records++; l.records > l.layout.Limit {
			return record.ErrLimit
		}
	}
	return nil
}

func (l *loader) send() (refusal error) {
	if len(l.cells) == 0 {
		return nil
	}
	keys := len(l.layout.Keys)
	err := l.change(`select taken from load_records($1, $2, $3, $4) taken where taken is not null`, func(r *link.Row) {
		cell := int(r.Int())
		refusal = &record.LoadError{Row: l.sent + int64(cell/(keys+1)) + 1, Cause: &record.DuplicateError{Index: cell % (keys + 1)}}
	}, l.id, link.Int(keys), link.ByteStrings(l.cells))
	l.sent, l.cells = l.sent+int64(len(l.cells)/(keys+1)), l.cells[:0]
	return cmp.Or(err, refusal)
}
