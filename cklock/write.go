package cklock

import (
	"bytes"
	"fmt"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/record"
)

// Padding returns the byte that fills out a short record.
func Padding(layout record.Layout) byte {
	if layout.Binary {
		return 0
	}
	return ' '
}

// setRow makes f.row of data, which is no longer than a record.
func (f *File) setRow(data []byte) error {
	for i, pad := copy(f.row.Data, data), Padding(f.layout); i < len(f.row.Data); i++ {
		f.row.Data[i] = pad
	}
	return encodeKeys(&f.row, f.layout.Keys)
}

func (f *File) beginWrite(p Procedure, from Area) error {
	if err := f.permit(p); err != nil {
		return err
	}
	if err := f.checkArea(from); err != nil {
		return err
	}
	for _, key := range f.layout.Keys {
		if int64(key.Location-1+key.Length) > from.Size {
			return f.fail(codes.KSAMShortRecord, fmt.Sprintf("recordsize is %d, which does not cover key %s", from.Size, FormatKey(key)))
		}
	}
	f.ahead.forget()
	return f.badNumber(f.setRow(from.Bytes[:from.Size]))
}

func statusAfter(change record.Change) codes.KSAM {
	if change.Duplicate {
		return codes.KSAMOKDuplicate
	}
	return codes.KSAMOK
}

// Write is CKWRITE.
func (f *File) Write(from Area) (codes.KSAM, error) {
	if err := f.beginWrite(Write, from); err != nil {
		return 0, err
	}
	primary := f.row.Values[0]
	if order := bytes.Compare(primary, f.lastWritten); f.access.Mode == Sequential && (order < 0 || order == 0 && !f.layout.Keys[0].Duplicates) {
		return 0, f.fail(codes.KSAMSequence, "the primary key is not above that of the last record written; sort the input, or use random mode")
	}
	change, err := f.stored.Insert(&f.row, f.pointer.index)
	if err != nil {
		return 0, f.refused(err)
	}
	f.lastWritten = append(f.lastWritten[:0], primary...)
	f.pointer.pass(change.Position)
	return statusAfter(change), nil
}

// Rewrite is CKREWRITE.
func (f *File) Rewrite(from Area) (codes.KSAM, error) {
	if err := f.beginWrite(Rewrite, from); err != nil {
		return 0, err
	}
	target, err := f.rewriteTarget(f.row.Values[0])
	if err != nil {
		return 0, f.refused(err)
	}
	change, err := f.stored.Replace(target, &f.row, f.pointer.index)
	switch p := &f.pointer; {
	case err != nil:
		return 0, f.refused(err)
	case change.Moved:
		p.pass(change.Position)
	case p.before == aRead:
		p.before = aReadThenRewrite
	default:
		p.before = otherCall
	}
	return statusAfter(change), nil
}

// rewriteTarget returns the primary position of the record that a CKREWRITE means.
func (f *File) rewriteTarget(value []byte) ([]byte, error) {
	if f.access.Mode == Sequential {
		if f.pointer.before != aRead {
			return nil, f.fail(codes.KSAMNotAllowed, "in sequential mode a CKREWRITE must follow a CKREAD")
		}
		if !bytes.HasPrefix(f.pointer.primary, value) {
			return nil, f.fail(codes.KSAMSequence, "in sequential mode a CKREWRITE may not change the primary key")
		}
		return f.pointer.primary, nil
	}
	if !f.layout.Keys[0].Duplicates {
		return value, nil
	}
	if current, err := f.current(); err != nil || bytes.HasPrefix(current, value) {
		return current, err
	}
	found, err := f.firstWith(0, value, 1)
	if len(found) == 0 {
		return nil, f.notFound(0, err)
	}
	return found[0].Primary, nil
}

// Delete is CKDELETE.
func (f *File) Delete() error {
	if err := f.permit(Delete); err != nil {
		return err
	}
	p := &f.pointer
	if p.missed {
		return f.fail(codes.KSAMNotFound, "the last read or start failed, so there is no record to delete")
	}
	f.ahead.forget()
	position, primary := p.at, p.primary
	if len(primary) == 0 {
		found, err := f.fetch(p.index, p.at, 1)
		if err != nil {
			return err
		}
		if len(found) == 0 {
			return f.fail(codes.KSAMNotFound, "the record pointer is past the last record")
		}
		position, primary = found[0].Position, found[0].Primary
	}
	if err := f.stored.Delete(primary); err != nil {
		return f.refused(err)
	}
	p.pass(position)
	return nil
}
