package cklock

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/record"
)

// CKSTART's relations.
const (
	Equal = iota
	Greater
	NotLess
)

// Area is a caller's record: the size that the call gave, and as many of those
// bytes as the caller's item has.
type Area struct {
	Size  int64
	Bytes []byte
}

func (f *File) checkArea(area Area) error {
	switch {
	case area.Size < 1:
		return badValue("recordsize", area.Size, "a number of bytes, above 0")
	case area.Size > int64(f.layout.RecordSize):
		return f.fail(codes.KSAMRecordSize, fmt.Sprintf("recordsize is %d, but the file's records have %d bytes", area.Size, f.layout.RecordSize))
	}
	return checkItem("record", area.Bytes, int(area.Size))
}

func checkItem(name string, item []byte, size int) error {
	if len(item) < size {
		return fmt.Errorf("%w: %s has %d bytes, and the call needs %d", codes.ErrParameter, name, len(item), size)
	}
	return nil
}

// Miss records a read or a start that failed, so that a CKDELETE meant for its
// record does not take another.
func (f *File) Miss() { f.pointer.missed = true }

func (f *File) beginRead(p Procedure, into Area) error {
	f.Miss()
	if err := f.permit(p); err != nil {
		return err
	}
	return f.checkArea(into)
}

// deliver hands over the first record, and points at it.
func (f *File) deliver(index int, found []record.Found, into Area, call lastCall) codes.KSAM {
	copy(into.Bytes[:into.Size], found[0].Data)
	f.pointer.land(index, &found[0], call)
	key := &f.layout.Keys[index]
	if f.needed(index) > 1 && len(found) > 1 && bytes.Equal(key.ValueAt(found[0].Position), key.ValueAt(found[1].Position)) {
		return codes.KSAMOKDuplicate
	}
	return codes.KSAMOK
}

// Read is CKREAD. Like each call that has two statuses of success, it returns
// which; with an error that means nothing.
func (f *File) Read(into Area) (codes.KSAM, error) {
	if err := f.beginRead(Read, into); err != nil {
		return 0, err
	}
	found, err := f.following()
	if err != nil {
		return 0, err
	}
	if len(found) == 0 {
		return 0, f.fail(codes.KSAMEnd, "there is no next record")
	}
	status := f.deliver(f.pointer.index, found, into, aRead)
	if f.steady() {
		f.ahead.rest = found[1:]
	}
	return status, nil
}

// ReadByKey is CKREADBYKEY. key may be longer than the key.
func (f *File) ReadByKey(into Area, key []byte, keyloc int64) (codes.KSAM, error) {
	if err := f.beginRead(ReadByKey, into); err != nil {
		return 0, err
	}
	index, err := f.indexAt(keyloc)
	if err == nil {
		err = f.seek(index, key, f.layout.Keys[index].Length)
	}
	if err != nil {
		return 0, err
	}
	found, err := f.firstWith(index, f.key, f.needed(index))
	if len(found) == 0 {
		return 0, f.notFound(index, err)
	}
	return f.deliver(index, found, into, otherCall), nil
}

// Start is CKSTART.
func (f *File) Start(relop int64, key []byte, keyloc, keylength int64) error {
	f.Miss()
	if err := f.permit(Start); err != nil {
		return err
	}
	if relop < Equal || relop > NotLess {
		return badValue("relop", relop, "0 (equal), 1 (greater) or 2 (greater or equal)")
	}
	index, err := f.indexAt(keyloc)
	if err == nil {
		err = f.checkKeylength(f.layout.Keys[index], keylength)
	}
	if err == nil {
		err = f.seek(index, key, int(keylength))
	}
	if err != nil {
		return err
	}
	var found []record.Found
	if relop == Equal {
		found, err = f.firstWith(index, f.key, 1)
	} else if relop == NotLess || f.passPrefix() {
		found, err = f.fetch(index, f.key, 1)
	}
	if len(found) == 0 {
		return f.notFound(index, err)
	}
	f.pointer.land(index, &found[0], otherCall)
	return nil
}

func (f *File) notFound(index int, err error) error {
	if err != nil {
		return err
	}
	return f.fail(codes.KSAMNotFound, "no record has such a value of key "+FormatKey(f.layout.Keys[index]))
}

func (f *File) indexAt(keyloc int64) (int, error) {
	if keyloc == 0 {
		return 0, nil
	}
	index := slices.IndexFunc(f.layout.Keys, func(key record.Key) bool { return int64(key.Location) == keyloc })
	if index < 0 {
		return 0, f.fail(codes.KSAMBadKeyloc, fmt.Sprintf(`no key starts at position %d; "legacylock ksam info" lists the keys`, keyloc))
	}
	return index, nil
}

func (f *File) checkKeylength(key record.Key, keylength int64) error {
	if keylength == int64(key.Length) || (key.Type == byteKey && keylength > 0 && keylength < int64(key.Length)) {
		return nil
	}
	return f.fail(codes.KSAMBadKeylength, fmt.Sprintf("keylength is %d for key %s; only a byte key may be given in part", keylength, FormatKey(key)))
}

// seek sets f.key to the stored form of a caller's key.
func (f *File) seek(index int, item []byte, length int) (err error) {
	if err := checkItem("key", item, length); err != nil {
		return err
	}
	key, field := f.layout.Keys[index], item[:length]
	// LOW-VALUES and HIGH-VALUES are no decimal numbers, but lie below and above them all.
	if decimal := key.Type == numericKey || key.Type == packedKey || key.Type == evenKey; decimal && (only(field, 0) || only(field, 0xFF)) {
		f.key = append(f.key[:0], field...)
		return nil
	}
	f.key, err = encode(f.key[:0], key, field)
	return f.badNumber(err)
}

func (f *File) badNumber(err error) error {
	if err == nil {
		return nil
	}
	return f.fail(codes.KSAMBadParameter, err.Error())
}

// passPrefix raises f.key past all that starts with it, if anything lies there.
func (f *File) passPrefix() bool {
	for i, b := range slices.Backward(f.key) {
		if b < 0xFF {
			f.key = append(f.key[:i], b+1)
			return true
		}
	}
	return false
}
