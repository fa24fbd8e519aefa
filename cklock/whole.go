package cklock

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/record"
)

// What the tool does to a file as a whole.

// Build makes an empty file where an open of name will look for it. It replaces
// only a file that nobody has open.
func (fs *Files) Build(name string, layout record.Layout, replace bool) (err error) {
	if err := CheckLayout(layout); err != nil {
		return err
	}
	names, mapped, err := fs.candidates(name)
	if err != nil {
		return err
	}
	if name = names[0]; mapped {
		// An open stops at a file that comes before the variable's.
		name = names[slices.IndexFunc(names, func(candidate string) bool {
			_, err := fs.store.Find(candidate)
			return !errors.Is(err, record.ErrNoFile) || candidate == names[len(names)-1]
		})]
	}
	if !replace {
		return fs.store.Create(name, layout, nil)
	}
	old, err := fs.store.Find(name)
	if errors.Is(err, record.ErrNoFile) {
		return fs.store.Create(name, layout, nil)
	} else if err != nil {
		return err
	}
	owner := lock.NewOwner[struct{}](fs.task.Locks)
	defer func() { err = errors.Join(err, owner.ReleaseAll()) }()
	if _, err := admit(owner, old, alone); err != nil {
		return err
	}
	return fs.store.Create(name, layout, &old)
}

// Inspect opens a file for Count, Scan and Verify, beside any open but a lone one.
func (fs *Files) Inspect(name string) (*File, error) {
	return fs.openAs(name, Access{Type: Input, Shared: true}, looking, looking)
}

// Layout returns what the file was built with.
func (f *File) Layout() record.Layout { return f.layout }

// Count returns the number of records.
func (f *File) Count() (int64, error) { return f.stored.Count() }

// Scan visits the records as of one moment, in primary key order.
func (f *File) Scan(visit func(data []byte) error) error {
	return f.stored.Scan(func(_ [][]byte, data []byte) error {
		if err := f.checkSize(data); err != nil {
			return err
		}
		return visit(data)
	})
}

// Load adds records until next returns io.EOF: all of them, or none. A record
// may be short, and its padding may reach into a key. A record that is refused
// makes a *record.LoadError.
func (f *File) Load(next func() ([]byte, error)) (count int64, err error) {
	if err := f.permit(Write); err != nil {
		return 0, err
	}
	f.ahead.forget()
	err = f.stored.Load(func() (*record.Row, error) {
		data, err := next()
		if errors.Is(err, io.EOF) {
			return nil, nil
		}
		if count++; err == nil && len(data) > f.layout.RecordSize {
			err = fmt.Errorf("it has %d bytes, and the file's records have %d", len(data), f.layout.RecordSize)
		}
		if err == nil {
			err = f.setRow(data)
		}
		if err != nil {
			return nil, &record.LoadError{Row: count, Cause: err}
		}
		return &f.row, nil
	})
	if refusal, ok := errors.AsType[*record.LoadError](err); ok {
		return 0, &record.LoadError{Row: refusal.Row, Cause: f.refused(refusal.Cause)}
	} else if err != nil {
		return 0, f.refused(err)
	}
	return count, nil
}

// Verify checks that each record is in each index, where its keys say, and that
// the indexes hold nothing else.
func (f *File) Verify() (count int64, err error) {
	if err := f.stored.Check(); err != nil {
		return 0, err
	}
	err = f.stored.Scan(func(positions [][]byte, data []byte) error {
		count++
		if err := f.checkSize(data); err != nil {
			return err
		}
		if err := f.setRow(data); err != nil {
			return f.damaged(fmt.Sprintf("record %d: %v", count, err))
		}
		for n, key := range f.layout.Keys {
			if !bytes.Equal(key.ValueAt(positions[n]), f.row.Values[n]) {
				return f.damaged(fmt.Sprintf("record %d is out of place in the index of key %s", count, FormatKey(key)))
			}
		}
		return nil
	})
	return count, err
}
