package idmskeep

import (
	"errors"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/currency"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/task"
)

var (
	errNotBound     = errors.New("the run unit is not bound")
	errAlreadyBound = errors.New("the run unit is already bound; FINISH it first")
	errNotMonitored = errors.New("TEST needs an id that began as NOTIFY")
	errPageGroup    = errors.New("page group")
	errRadix        = errors.New("db-key radix")
)

var minors = []codes.Rule[codes.IDMSMinor]{
	{Cause: codes.ErrParameter, Status: codes.MinorBadParameter},
	{Cause: errNotBound, Status: codes.MinorNotBound},
	{Cause: errAlreadyBound, Status: codes.MinorNotBound},
	{Cause: currency.ErrNoSchema, Status: codes.MinorNoSchema},
	{Cause: currency.ErrUnknownName, Status: codes.MinorUnknownName},
	{Cause: currency.ErrUnknownArea, Status: codes.MinorUnknownArea},
	{Cause: currency.ErrOffline, Status: codes.MinorOffline},
	{Cause: currency.ErrNotReadied, Status: codes.MinorNotReadied},
	{Cause: currency.ErrNotForUpdate, Status: codes.MinorNotForUpdate},
	{Cause: currency.ErrAlreadyReadied, Status: codes.MinorAlreadyReadied},
	{Cause: currency.ErrAllReadied, Status: codes.MinorAlreadyReadied},
	{Cause: currency.ErrNoCurrency, Status: codes.MinorNoCurrency},
	{Cause: lock.ErrDeadlock, Status: codes.MinorDeadlock},
	{Cause: lock.ErrWaitLimit, Status: codes.MinorDeadlock},
	{Cause: lock.ErrNoStorage, Status: codes.MinorNoStorage},
}

var keepStatuses = []codes.Rule[codes.IDMS]{
	{Cause: codes.ErrParameter, Status: codes.KeepBadRequest},
	{Cause: lock.ErrNoTerminal, Status: codes.KeepNoID},
	{Cause: lock.ErrNoKeep, Status: codes.KeepNoID},
	{Cause: errNotMonitored, Status: codes.KeepNoID},
	{Cause: errNotBound, Status: codes.KeepNotBound},
	{Cause: currency.ErrUnknownName, Status: codes.KeepNoCurrency},
	{Cause: currency.ErrUnknownArea, Status: codes.KeepUnknownArea},
	{Cause: currency.ErrOffline, Status: codes.KeepOffline},
	{Cause: currency.ErrNotReadied, Status: codes.KeepNotReadied},
	{Cause: currency.ErrNoCurrency, Status: codes.KeepNoCurrency},
	{Cause: errPageGroup, Status: codes.KeepPageGroup},
	{Cause: errRadix, Status: codes.KeepRadix},
	{Cause: lock.ErrBusy, Status: codes.KeepMustWait},
	{Cause: lock.ErrDeadlock, Status: codes.KeepDeadlock},
	{Cause: lock.ErrWaitLimit, Status: codes.KeepDeadlock},
	{Cause: lock.ErrNoStorage, Status: codes.KeepNoStorage},
}

// Status returns the ERROR-STATUS that reports err for a verb.
func Status(major codes.IDMSMajor, err error) codes.IDMS {
	if err == nil {
		return codes.IDMSOK
	}
	_, unreachable := errors.AsType[*task.SetupError](err)
	_, abended := errors.AsType[*task.Abend](err)
	switch {
	case unreachable && major == codes.MajorKeepLongterm:
		return codes.KeepUnreachable
	case unreachable || abended:
		// After an abend 5101 would be a lie: it promises that nothing was lost.
		return major.With(codes.MinorFailure)
	case major == codes.MajorKeepLongterm:
		return codes.Match(err, keepStatuses, codes.KeepFailure)
	default:
		return major.With(codes.Match(err, minors, codes.MinorFailure))
	}
}
