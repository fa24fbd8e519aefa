package cklock

import (
	"errors"
	"fmt"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/record"
)

// statuses gives the status of each cause that the layers below report.
var statuses = []codes.Rule[codes.KSAM]{
	{Cause: codes.ErrParameter, Status: codes.KSAMBadParameter},
	{Cause: lock.ErrBusy, Status: codes.KSAMLockDenied},
	{Cause: lock.ErrDeadlock, Status: codes.KSAMDeadlock},
	{Cause: lock.ErrWaitLimit, Status: codes.KSAMDeadlock},
	{Cause: lock.ErrNoStorage, Status: codes.KSAMNoSpace},
	{Cause: record.ErrNoRecord, Status: codes.KSAMNotFound},
	{Cause: record.ErrLimit, Status: codes.KSAMFull},
	{Cause: record.ErrNoFile, Status: codes.KSAMNoFile},
	{Cause: record.ErrNoSpace, Status: codes.KSAMNoSpace},
	{Cause: record.ErrInUse, Status: codes.KSAMInUse},
	{Cause: record.ErrPermission, Status: codes.KSAMNoPermission},
}

// StatusOf returns the status that reports err.
func StatusOf(err error) codes.KSAM {
	if err == nil {
		return codes.KSAMOK
	}
	if status, explicit := codes.Of[codes.KSAM](err); explicit {
		return status
	}
	return codes.Match(err, statuses, codes.KSAMFailure)
}

func badValue(name string, value int64, choices string) error {
	return fmt.Errorf("%w: %s is %d; it must be %s", codes.ErrParameter, name, value, choices)
}

// fail returns a status, with words about this file.
func (f *File) fail(status codes.KSAM, words string) error {
	return codes.Fail(status, errors.New(f.label+": "+words))
}

// refused puts the store's refusal of a change in the file's terms.
func (f *File) refused(err error) error {
	if duplicate, ok := errors.AsType[*record.DuplicateError](err); ok {
		return f.fail(codes.KSAMDuplicate, "a record has that value of the unique key "+FormatKey(f.layout.Keys[duplicate.Index]))
	}
	switch {
	case errors.Is(err, record.ErrLimit):
		return f.fail(codes.KSAMFull, fmt.Sprintf("the file is at its limit of %d records; build it with a higher one", f.layout.Limit))
	case errors.Is(err, record.ErrNoRecord):
		return f.fail(codes.KSAMNotFound, "no such record; it was never there, or has been deleted")
	}
	return err
}
