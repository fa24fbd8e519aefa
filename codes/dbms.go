package codes

import "strconv"

// DBMS is a DB-CONDITION. The names are the vendor's DBM$_ names and the numbers
// are ours, odd for success as on VMS.
type DBMS int32

// The conditions.
const (
	DBMSSuccess       DBMS = 1
	DBMSEnd           DBMS = 2
	DBMSDeadlock      DBMS = 4
	DBMSAreaBusy      DBMS = 6
	DBMSLockConflict  DBMS = 8
	DBMSNotBound      DBMS = 10
	DBMSNoTransaction DBMS = 12
	DBMSNotUpdate     DBMS = 14
	DBMSReady         DBMS = 16
	DBMSAllReady      DBMS = 18
	DBMSRunUnitNull   DBMS = 20
	DBMSRecordNull    DBMS = 22
	DBMSSetNull       DBMS = 24
	DBMSRealmNull     DBMS = 26
	DBMSBadZero       DBMS = 28
	DBMSNotReady      DBMS = 30
	DBMSBadParameter  DBMS = 32
	DBMSFailure       DBMS = 34
)

func (c DBMS) String() string {
	for _, s := range dbmsSet().Statuses {
		if s.Value == int(c) {
			return s.Name
		}
	}
	return strconv.Itoa(int(c))
}

func dbmsSet() Set {
	row := func(c DBMS, name string, origin Origin, meaning, advice string) Status {
		return Status{strconv.Itoa(int(c)), name, int(c), origin, meaning, advice}
	}
	const find = "find or fetch a record first"
	return Set{Name: "dbms", System: "DBMS", CPrefix: "LEGACYLOCK_DBMS_", Prefix88: "DBM-", Literal: numberLiteral, Statuses: []Status{
		row(DBMSSuccess, "SUCCESS", Vendor, "done", ""),
		row(DBMSEnd, "END", Vendor, "the keeplist has no such entry", "stop walking the keeplist"),
		row(DBMSDeadlock, "DEADLOCK", Vendor, "waiting would deadlock; the run unit keeps what it had", "roll back and repeat the transaction"),
		row(DBMSAreaBusy, "AREABUSY", Vendor, "another run unit has a realm in a conflicting mode", "try later, or READY with WAIT; LLMESSAGE names the holder"),
		row(DBMSLockConflict, "LCKCNFLCT", Vendor, "the wait limit passed", "roll back and repeat the transaction"),
		row(DBMSNotBound, "NOT-BOUND", Vendor, "the run unit is not bound", "call DBMSBIND first"),
		row(DBMSNoTransaction, "NOTIP", Vendor, "no transaction is in progress", "READY first"),
		row(DBMSNotUpdate, "NOT-UPDATE", Vendor, "the realm is not readied for update", "READY it in an UPDATE mode"),
		row(DBMSReady, "READY", Vendor, "a realm is already readied", "ready each realm once in a transaction"),
		row(DBMSAllReady, "ALLREADY", Vendor, "every realm is already readied", "COMMIT or ROLLBACK first"),
		row(DBMSRunUnitNull, "CRUN-NULL", Vendor, "the run unit has no current record", find),
		row(DBMSRecordNull, "CRTYP-NULL", Vendor, "the record type has no current record", find),
		row(DBMSSetNull, "CSTYP-NULL", Vendor, "the set type has no current record", find),
		row(DBMSRealmNull, "CRELM-NULL", Vendor, "the realm has no current record", find),
		row(DBMSBadZero, "BADZERO", Vendor, "an offset is 0", "count from 1, or from -1 at the end"),
		row(DBMSNotReady, "NOT-READY", Ours, "the record's realm is not readied", "READY it first"),
		row(DBMSBadParameter, "BADPARAM", Ours, "a parameter is missing or not valid", "LLMESSAGE names the parameter"),
		row(DBMSFailure, "FAILURE", Ours, "the schema or the lock space cannot be used, or the space is full", "read standard error, or call LLMESSAGE"),
	}}
}
