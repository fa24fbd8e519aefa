package dbmskeep

import (
	"errors"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/currency"
	"github.com/legacylock/legacylock/internal/lock"
)

var (
	errNotBound   = errors.New("the run unit is not bound; call DBMSBIND first, with this same block")
	errQuietPoint = errors.New("no transaction is in progress; READY first")
	errNoEntry    = errors.New("there is no entry")
	errZeroOffset = errors.New("offset is 0; count from 1, or from -1 at the end")
)

var conditions = []codes.Rule[codes.DBMS]{
	{Cause: errNoEntry, Status: codes.DBMSEnd},
	{Cause: errZeroOffset, Status: codes.DBMSBadZero},
	{Cause: errNotBound, Status: codes.DBMSNotBound},
	{Cause: errQuietPoint, Status: codes.DBMSNoTransaction},
	{Cause: codes.ErrParameter, Status: codes.DBMSBadParameter},
	{Cause: currency.ErrUnknownName, Status: codes.DBMSBadParameter},
	{Cause: currency.ErrUnknownArea, Status: codes.DBMSBadParameter},
	{Cause: currency.ErrNotReadied, Status: codes.DBMSNotReady},
	{Cause: currency.ErrNotForUpdate, Status: codes.DBMSNotUpdate},
	{Cause: currency.ErrAlreadyReadied, Status: codes.DBMSReady},
	{Cause: currency.ErrAllReadied, Status: codes.DBMSAllReady},
	// Only READY asks without waiting.
	{Cause: lock.ErrBusy, Status: codes.DBMSAreaBusy},
	{Cause: lock.ErrDeadlock, Status: codes.DBMSDeadlock},
	{Cause: lock.ErrWaitLimit, Status: codes.DBMSLockConflict},
}

// Condition returns the DB-CONDITION that reports err.
func Condition(err error) codes.DBMS {
	if err == nil {
		return codes.DBMSSuccess
	}
	if condition, explicit := codes.Of[codes.DBMS](err); explicit {
		return condition
	}
	return codes.Match(err, conditions, codes.DBMSFailure)
}
