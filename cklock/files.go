// Package cklock is HP's KSAM as COBOL sees it: the CK procedures, their rules
// of sharing and their record pointer, over any store of keyed records.
package cklock

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/record"
	"github.com/legacylock/legacylock/internal/resource"
	"github.com/legacylock/legacylock/internal/task"
)

// Files is one task's open files.
type Files struct {
	task  *task.Task
	store record.Store
	open  []*File
}

// File is one open of a file.
type File struct {
	files  *Files
	number int
	label  string
	whole  string
	access Access
	layout record.Layout
	stored record.File

	owner  *lock.Owner[struct{}]
	lock   lock.Resource
	locked *lock.Hold[struct{}] // nil without CKLOCK

	pointer     pointer
	ahead       readAhead
	row         record.Row // the record being written
	key         []byte     // the position being sought
	lastWritten []byte     // the primary value of the last sequential write
}

// NewFiles joins t, so that a syncpoint syncs its files and its end closes them.
func NewFiles(t *task.Task) *Files {
	fs := &Files{task: t, store: t.Backend.Files(t.Locks.Session)}
	t.Join(task.Part{
		Settle: func(bool) error { return fs.each(func(f *File) error { return f.stored.Sync() }) },
		Close:  func() error { return fs.each((*File).Close) },
	})
	return fs
}

func (fs *Files) each(do func(*File) error) (err error) {
	for _, f := range slices.Backward(fs.open) {
		err = errors.Join(err, do(f))
	}
	return err
}

// Numbered returns the open that a FILENUMBER names. fs may be nil.
func (fs *Files) Numbered(number int64) (*File, error) {
	if fs != nil {
		for _, f := range fs.open {
			if int64(f.number) == number {
				return f, nil
			}
		}
	}
	return nil, codes.Fail(codes.KSAMNotOpen, fmt.Errorf("file number %d is not open in this task; check the status of its CKOPEN", number))
}

// maxNumber fits a PIC S9(4), so that a MOVE keeps a file number whole.
const maxNumber = 9999

// opens counts a process's opens. Numbers go round, so that a closed file's
// number, or another task's, does not soon name some other file.
var opens atomic.Uint64

func (fs *Files) freeNumber() (int, error) {
	for len(fs.open) < maxNumber {
		number := int((opens.Add(1)-1)%maxNumber) + 1
		if !slices.ContainsFunc(fs.open, func(f *File) bool { return f.number == number }) {
			return number, nil
		}
	}
	return 0, fmt.Errorf("this task has %d files open; close some", maxNumber)
}

// Open is CKOPEN and CKOPENSHR.
func (fs *Files) Open(name string, access Access) (*File, error) {
	if err := access.check(); err != nil {
		return nil, err
	}
	first, kept := access.modes()
	return fs.openAs(name, access, first, kept)
}

func (fs *Files) openAs(name string, access Access, first, kept lock.Mode) (*File, error) {
	number, err := fs.freeNumber()
	if err != nil {
		return nil, err
	}
	identity, err := fs.find(name)
	if err != nil {
		return nil, err
	}
	f := &File{
		files: fs, number: number, label: identity.Label, whole: identity.Name, access: access, owner: lock.NewOwner[struct{}](fs.task.Locks),
		lock: lock.Resource{Kind: resource.KSAMLock, Name: identity.ID, Label: identity.Label},
	}
	hold, err := admit(f.owner, identity, first)
	if err == nil {
		err = f.attach(identity)
	}
	if err == nil {
		err = f.owner.Lower(hold, kept)
	}
	if err != nil {
		return nil, errors.Join(err, f.Close())
	}
	fs.open = append(fs.open, f)
	return f, nil
}

// admit takes a file's open lock. A refusal does not say what mode is in the
// way, so a second try starts from the weakest, which only a lone user refuses.
func admit(owner *lock.Owner[struct{}], file record.Identity, mode lock.Mode) (hold *lock.Hold[struct{}], err error) {
	r := lock.Resource{Kind: resource.KSAMOpen, Name: file.ID, Label: file.Label}
	if hold, err = owner.Acquire(&r, lock.Want{Mode: mode}); !errors.Is(err, lock.ErrBusy) {
		return hold, err
	}
	status, words := codes.KSAMHeldAlone, "another open has it alone"
	if _, err = owner.Acquire(&r, lock.Want{Mode: looking}); err == nil {
		hold, err = owner.Acquire(&r, lock.Want{Mode: mode})
		if status, words = codes.KSAMMixedOpens, "CKOPEN and CKOPENSHR do not mix; use CKOPENSHR in every program"; mode == alone {
			status, words = codes.KSAMInUse, "it is wanted alone but is in use"
		}
	}
	if errors.Is(err, lock.ErrBusy) {
		return nil, codes.Fail(status, fmt.Errorf("%s: %s: %w", file.Label, words, err))
	}
	return hold, err
}

func (f *File) attach(identity record.Identity) error {
	stored, err := f.files.store.Open(identity, f.access.Type != Input)
	if err != nil {
		return err
	}
	f.stored, f.layout = stored, stored.Layout()
	if err := CheckLayout(f.layout); err != nil {
		return f.damaged(err.Error())
	}
	f.row = record.Row{Values: make([][]byte, len(f.layout.Keys)), Data: make([]byte, f.layout.RecordSize)}
	if f.access.Type == Output {
		return stored.Clear()
	}
	return nil
}

func (f *File) damaged(how string) error {
	return fmt.Errorf("%s is %w (%s); restore it from a backup", f.label, record.ErrDamaged, how)
}

// Number returns the open's FILENUMBER.
func (f *File) Number() int { return f.number }

// Name returns the file's short name.
func (f *File) Name() string { return f.label }

// WholeName returns the name that the store knows the file by.
func (f *File) WholeName() string { return f.whole }

// Close is CKCLOSE. The file is closed even if it fails.
func (f *File) Close() (err error) {
	if f.stored != nil {
		err = f.stored.Close()
	}
	f.files.open = slices.DeleteFunc(f.files.open, func(other *File) bool { return other == f })
	return errors.Join(err, f.owner.ReleaseAll())
}

// Lock is CKLOCK.
func (f *File) Lock(lockcond int64) (err error) {
	if lockcond != 0 && lockcond != 1 {
		return badValue("lockcond", lockcond, "0 (give up) or 1 (wait)")
	}
	if !f.access.Shared {
		return f.fail(codes.KSAMLockDenied, "CKLOCK needs a file that was opened with CKOPENSHR")
	}
	hold, err := f.owner.Acquire(&f.lock, lock.Want{Mode: lock.Exclusive, Wait: lockcond == 1})
	if err == nil {
		f.locked = hold
	}
	return err
}

// Unlock is CKUNLOCK.
func (f *File) Unlock() error {
	hold := f.locked
	if hold == nil {
		return f.fail(codes.KSAMNotLocked, "this open does not have the lock")
	}
	f.locked = nil
	f.ahead.forget()
	return f.owner.Release(hold)
}
