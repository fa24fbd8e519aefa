package postgres

import (
	"encoding/binary"
	"fmt"
	"path"

	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/record"
)

// maxName leaves a name well within what an index entry can hold.
const maxName = 2048

// files is the store in which a file's name is only a name: no folder need
// exist, and the working folder plays no part.
type files struct{ session }

// NewFiles returns a task's way to the space's files.
func NewFiles(task Task) record.Store { return files{session{task}} }

// fold gives every spelling of a name one form. It is stored, so it must not
// depend on Unicode's tables, which change.
func fold(name string) link.Arg {
	folded := []byte(path.Clean(name))
	for i, b := range folded {
		if 'A' <= b && b <= 'Z' {
			folded[i] += 'a' - 'A'
		}
	}
	return link.Bytes(folded)
}

func idArg(file *record.Identity) link.Arg {
	if file == nil {
		return link.Big(0).If(false)
	}
	return link.Big(binary.BigEndian.Uint64(file.ID))
}

func (s files) Find(name string) (found record.Identity, err error) {
	err = s.query(`select id, name from files where folded = $1`, func(r *link.Row) {
		found.ID, found.Name = binary.BigEndian.AppendUint64(nil, uint64(r.Int())), r.Text()
		found.Label = path.Base(found.Name)
	}, fold(name))
	if err == nil && found.ID == nil {
		err = fmt.Errorf("%s: %w", name, record.ErrNoFile)
	}
	return found, err
}

func (s files) Open(identity record.Identity, _ bool) (record.File, error) {
	f := &file{session: s.session, id: idArg(&identity), name: identity.Name}
	err := s.query(`
		select record_size, is_binary, record_limit, keys[n], keys[n + 1], keys[n + 2], keys[n + 3]
		from files, generate_series(1, cardinality(keys), 4) n where id = $1 order by n`, func(r *link.Row) {
		f.layout.RecordSize, f.layout.Binary, f.layout.Limit = int(r.Int()), r.Bool(), r.Int()
		f.layout.Keys = append(f.layout.Keys, record.Key{Type: byte(r.Int()), Location: int(r.Int()), Length: int(r.Int()), Duplicates: r.Bool()})
	}, f.id)
	if err != nil {
		return nil, err
	}
	if len(f.layout.Keys) == 0 {
		return nil, fmt.Errorf("%s: %w", identity.Name, record.ErrNoFile)
	}
	return f, nil
}

// Create keeps a replaced file's identity, so whoever has found it and not yet
// locked it opens the new one.
func (s files) Create(name string, layout record.Layout, replacing *record.Identity) error {
	if len(name) > maxName {
		return fmt.Errorf("a file's name has at most %d bytes in PostgreSQL", maxName)
	}
	var keys []int
	for _, key := range layout.Keys {
		if keys = append(keys, int(key.Type), key.Location, key.Length, 0); key.Duplicates {
			keys[len(keys)-1] = 1
		}
	}
	made := false
	err := s.change(`select create_file($1, $2, $3, $4, $5, $6, $7, $8)`, func(r *link.Row) { made = r.Bool() }, idArg(replacing),
		fold(name), link.Bytes(path.Clean(name)), link.Int(layout.RecordSize), link.Bool(layout.Binary), link.Big(layout.Limit), link.Bigs(keys))
	if err == nil && !made {
		return fmt.Errorf("%s: %w", name, record.ErrExists)
	}
	return err
}
