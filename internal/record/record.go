// Package record is the interface to stored, keyed records.
//
// A store compares keys as bytes and gives them no meaning: its caller encodes
// each key's value so that byte order is value order, in the same number of
// bytes for every record.
//
// A record's position in an index is that value and then, if the key allows
// duplicates, an arrival number of ArrivalSize bytes, big-endian. A file never
// gives an arrival number twice, and each is above all before it. So no two
// records share a position, and duplicates lie in order of arrival.
//
// A store takes no locks of the core. Its caller sees to it that a file has one
// writer at a time.
package record

import "encoding/binary"

// ArrivalSize is the size of an arrival number in a position.
const ArrivalSize = 8

// MaxKeys is the most keys that a file has.
const MaxKeys = 16

// Key describes one key. A store acts on Duplicates and only keeps the rest.
type Key struct {
	Type       byte
	Location   int // of its first byte in the record, from 1
	Length     int
	Duplicates bool
}

// AppendPosition appends the position of a record whose key has this value.
func (k Key) AppendPosition(to, value []byte, arrival int64) []byte {
	if to = append(to, value...); k.Duplicates {
		return binary.BigEndian.AppendUint64(to, uint64(arrival))
	}
	return to
}

// ValueAt returns the value within a position.
func (k Key) ValueAt(position []byte) []byte {
	if k.Duplicates {
		return position[:max(len(position)-ArrivalSize, 0)]
	}
	return position
}

// Layout is what is fixed when a file is made. Index n is on Keys[n], and index
// 0 is the primary one.
type Layout struct {
	RecordSize int
	Binary     bool
	Limit      int64 // the most records; 0 for no limit
	Keys       []Key
}

// Store is one task's way to files, for one goroutine at a time.
type Store interface {
	// Find resolves a name, or returns ErrNoFile. It reads no records.
	Find(name string) (Identity, error)
	// Open opens a file that Find gave. The caller holds its open lock.
	Open(file Identity, write bool) (File, error)
	// Create makes an empty file. Unless replacing is set it returns ErrExists
	// if the name is taken. Otherwise replacing is what Find gave for the name,
	// and the caller holds its open lock exclusively.
	Create(name string, layout Layout, replacing *Identity) error
}

// Identity is a file, however its name was spelt.
type Identity struct {
	// ID is the name of its lock resources.
	ID []byte
	// Label is its short name, for people.
	Label string
	// Name is its whole name in the store.
	Name string
}

// File is one open of a file. Each change is whole or not made at all, and one
// that succeeded survives a kill. No method keeps what it is given, and what one
// returns is valid until the next call.
type File interface {
	Layout() Layout
	// Read fills into with the first limit records, or all there are, whose
	// positions in index are not below from.
	Read(index int, from []byte, limit int, into *Batch) error
	// Insert adds a record. It returns a *DuplicateError, or else ErrLimit. The
	// change has the record's position in index.
	Insert(row *Row, index int) (Change, error)
	// Replace rewrites the record at a primary position, whose value the row
	// shares. It returns ErrNoRecord or a *DuplicateError. The record arrives
	// anew in the indexes where its value changes, and in those alone.
	Replace(primary []byte, row *Row, index int) (Change, error)
	// Delete removes the record at a primary position, or returns ErrNoRecord.
	Delete(primary []byte) error
	// Clear removes every record.
	Clear() error
	// Load inserts rows until next returns nil: all of them, or after any error
	// none. A row that cannot be inserted makes a *LoadError.
	Load(next func() (*Row, error)) error
	// Scan visits every record as of one moment, in primary order, with its
	// position in each index.
	Scan(visit func(positions [][]byte, data []byte) error) error
	Count() (int64, error)
	// Check verifies the store's own structures, or returns ErrDamaged.
	Check() error
	// Sync makes this open's changes survive a power cut. Close does too.
	Sync() error
	Close() error
}

// Row is a record, and the encoded value of each of its keys.
type Row struct {
	Values [][]byte
	Data   []byte
}

// Change is what an Insert or a Replace did.
type Change struct {
	// Moved is set if a Replace changed the value of any key.
	Moved bool
	// Position is in the index that was asked for: where an Insert put the
	// record, or where it was before a Replace that moved it.
	Position []byte
	// Duplicate is set if an alternate key took a value that another record has.
	Duplicate bool
}
