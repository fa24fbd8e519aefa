package cklock

import (
	"bytes"
	"fmt"

	"github.com/legacylock/legacylock/internal/record"
)

// pointer is an open's record pointer. It is a position and not a record, so
// what others write or delete cannot strand it. The zero value is that of a new open.
type pointer struct {
	index int // the key of reference
	// at is where a CKREAD that does not advance looks from.
	at []byte
	// primary is the primary position of the record that a read or a start found
	// there. It is empty when the pointer is at whichever record comes next.
	primary []byte
	// before is the call before, as far as CKREAD and CKREWRITE care.
	before lastCall
	// missed is set if the last read or start failed.
	missed bool
}

type lastCall byte

const (
	otherCall lastCall = iota
	aRead
	aReadThenRewrite
)

// land points at a record that was found.
func (p *pointer) land(index int, found *record.Found, call lastCall) {
	p.index, p.before, p.missed = index, call, false
	p.at, p.primary = append(p.at[:0], found.Position...), append(p.primary[:0], found.Primary...)
}

// pass points at the key that follows a position.
func (p *pointer) pass(position []byte) {
	p.at, p.primary, p.before = after(p.at[:0], position), p.primary[:0], otherCall
}

// after appends the least bytes that are above position.
func after(to, position []byte) []byte { return append(append(to, position...), 0) }

// readAhead holds the records that follow the pointer. It outlives a call only
// while nobody else can change the file, and grows only while the reads run on.
type readAhead struct {
	batch record.Batch
	rest  []record.Found // those after the one that CKREAD returned last
	size  int
}

func (a *readAhead) forget() { a.rest, a.size = nil, 0 }

// aheadBytes bounds what is read ahead.
const aheadBytes = 32 << 10

// fetch returns up to limit records, from a position on. They are valid until the next fetch.
func (f *File) fetch(index int, from []byte, limit int) ([]record.Found, error) {
	f.ahead.rest = nil
	if err := f.stored.Read(index, from, limit, &f.ahead.batch); err != nil {
		return nil, err
	}
	for i := range f.ahead.batch.Records {
		if err := f.checkSize(f.ahead.batch.Records[i].Data); err != nil {
			return nil, err
		}
	}
	return f.ahead.batch.Records, nil
}

func (f *File) checkSize(stored []byte) error {
	if len(stored) != f.layout.RecordSize {
		return f.damaged(fmt.Sprintf("a record has %d bytes and not %d", len(stored), f.layout.RecordSize))
	}
	return nil
}

// needed is how many records a read by an index must see: the next one too, if
// status 02 depends on it.
func (f *File) needed(index int) int {
	if index > 0 && f.layout.Keys[index].Duplicates {
		return 2
	}
	return 1
}

// following returns the record that CKREAD is to give, and some after it.
func (f *File) following() ([]record.Found, error) {
	p, a := &f.pointer, &f.ahead
	limit, from := f.needed(p.index), p.at
	if p.before == otherCall {
		a.forget()
	} else if len(a.rest) >= limit {
		return a.rest, nil
	} else {
		f.key = after(f.key[:0], p.at)
		from = f.key
	}
	if f.steady() {
		a.size = max(limit, min(2*a.size, aheadBytes/(f.layout.RecordSize+len(from))))
		limit = a.size
	}
	return f.fetch(p.index, from, limit)
}

// current returns the primary position of the record at the pointer, or nothing
// if the pointer is past the last.
func (f *File) current() ([]byte, error) {
	if len(f.pointer.primary) > 0 {
		return f.pointer.primary, nil
	}
	found, err := f.fetch(f.pointer.index, f.pointer.at, 1)
	if len(found) == 0 {
		return nil, err
	}
	return found[0].Primary, nil
}

// firstWith returns the first records whose key starts with value, if the very first does.
func (f *File) firstWith(index int, value []byte, limit int) ([]record.Found, error) {
	found, err := f.fetch(index, value, limit)
	if len(found) == 0 || !bytes.HasPrefix(found[0].Position, value) {
		return nil, err
	}
	return found, nil
}
