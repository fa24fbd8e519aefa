package codes

import "fmt"

// IDMS is an ERROR-STATUS, as a number.
type IDMS int

// IDMSMajor is the first two digits of a status: the verb.
type IDMSMajor int

// IDMSMinor is the last two digits of a status: what went wrong.
type IDMSMinor int

// IDMSOK is success, whatever the verb.
const IDMSOK IDMS = 0

// The major codes.
const (
	MajorFinish       IDMSMajor = 1
	MajorErase        IDMSMajor = 2
	MajorFind         IDMSMajor = 3
	MajorGet          IDMSMajor = 5
	MajorKeepCurrent  IDMSMajor = 6
	MajorConnect      IDMSMajor = 7
	MajorModify       IDMSMajor = 8
	MajorReady        IDMSMajor = 9
	MajorDisconnect   IDMSMajor = 11
	MajorStore        IDMSMajor = 12
	MajorBind         IDMSMajor = 14
	MajorAccept       IDMSMajor = 15
	MajorCommit       IDMSMajor = 18
	MajorRollback     IDMSMajor = 19
	MajorKeepLongterm IDMSMajor = 51
)

var majorVerbs = map[IDMSMajor]string{
	MajorFinish: "FINISH", MajorErase: "ERASE", MajorFind: "FIND or OBTAIN", MajorGet: "GET", MajorKeepCurrent: "KEEP CURRENT",
	MajorConnect: "CONNECT", MajorModify: "MODIFY", MajorReady: "READY", MajorDisconnect: "DISCONNECT", MajorStore: "STORE",
	MajorBind: "BIND", MajorAccept: "ACCEPT from currency", MajorCommit: "COMMIT", MajorRollback: "ROLLBACK", MajorKeepLongterm: "KEEP LONGTERM",
}

// Verb names the statement that has this major code, or is empty if none has.
func (m IDMSMajor) Verb() string { return majorVerbs[m] }

// With returns the status of this verb with a minor code.
func (m IDMSMajor) With(minor IDMSMinor) IDMS { return IDMS(int(m)*100 + int(minor)) }

// The minor codes of every verb but KEEP LONGTERM.
const (
	MinorNotReadied     IDMSMinor = 1
	MinorNoCurrency     IDMSMinor = 6
	MinorUnknownName    IDMSMinor = 8
	MinorNotForUpdate   IDMSMinor = 9
	MinorUnknownArea    IDMSMinor = 23
	MinorAlreadyReadied IDMSMinor = 28
	MinorDeadlock       IDMSMinor = 29
	MinorBadParameter   IDMSMinor = 31
	MinorFailure        IDMSMinor = 51
	MinorOffline        IDMSMinor = 66
	MinorNoStorage      IDMSMinor = 72
	MinorNoSchema       IDMSMinor = 74
	MinorNotBound       IDMSMinor = 77
)

// The statuses of KEEP LONGTERM.
const (
	KeepDeadlock    IDMS = 5101
	KeepNoStorage   IDMS = 5102
	KeepNoCurrency  IDMS = 5105
	KeepOffline     IDMS = 5113
	KeepNoID        IDMS = 5121
	KeepUnknownArea IDMS = 5123
	KeepBadRequest  IDMS = 5131
	KeepNotReadied  IDMS = 5147
	KeepNotBound    IDMS = 5148
	KeepMustWait    IDMS = 5149
	KeepFailure     IDMS = 5151
	KeepUnreachable IDMS = 5159
	KeepPageGroup   IDMS = 5160
	KeepRadix       IDMS = 5161
)

func (s IDMS) String() string { return fmt.Sprintf("%04d", int(s)) }

func idmsMinorSet() Set {
	row := func(m IDMSMinor, name string, origin Origin, meaning, advice string) Status {
		return Status{fmt.Sprintf("%02d", int(m)), name, int(m), origin, meaning, advice}
	}
	return Set{Name: "idms-minor", System: "IDMS", CPrefix: "LEGACYLOCK_IDMS_", Prefix88: "IDMS-", Literal: textLiteral, Statuses: []Status{
		row(MinorNotReadied, "NOT-READIED", Vendor, "the area is not readied", "READY it first"),
		row(MinorNoCurrency, "NO-CURRENCY", Vendor, "no record is current", "find or obtain one first"),
		row(MinorUnknownName, "UNKNOWN-NAME", Vendor, "the schema has no such record or set", "check the name against the schema file"),
		row(MinorNotForUpdate, "NOT-FOR-UPDATE", Vendor, "the area is not readied for update", "READY it in an UPDATE mode"),
		row(MinorUnknownArea, "UNKNOWN-AREA", Unconfirmed, "the schema has no such area", "check the name against the schema file"),
		row(MinorAlreadyReadied, "ALREADY-READIED", Unconfirmed, "the area is already readied", "ready each area once in a run unit"),
		row(MinorDeadlock, "DEADLOCK", Vendor, "a deadlock, or the wait limit passed", "undo the changes, bind again and repeat the work"),
		row(MinorBadParameter, "BAD-PARAMETER", Ours, "a parameter is missing or not valid", "LLMESSAGE names the parameter"),
		row(MinorFailure, "FAILURE", Ours, "the lock space could not be set up, or was lost", "read standard error, or call LLMESSAGE"),
		row(MinorOffline, "OFFLINE", Vendor, "the area is offline", "remove offline from the schema file"),
		row(MinorNoStorage, "NO-STORAGE", Vendor, "the lock space or its disk is full", "free disk space, or commit more often"),
		row(MinorNoSchema, "NO-SCHEMA", Vendor, "the schema file is missing or not valid", "set LEGACYLOCK_SCHEMAS; LLMESSAGE names the fault"),
		row(MinorNotBound, "NOT-BOUND", Vendor, "the run unit is not bound; after BIND, it already is", "bind once, and again after FINISH or a deadlock"),
	}}
}

func idmsKeepSet() Set {
	row := func(s IDMS, name, meaning, advice string) Status {
		return Status{s.String(), name, int(s), Vendor, meaning, advice}
	}
	return Set{Name: "idms-keep", System: "IDMS", CPrefix: "LEGACYLOCK_KEEP_", Prefix88: "KEEP-", Literal: textLiteral, Statuses: []Status{
		row(IDMSOK, "OK", "done", ""),
		row(KeepDeadlock, "DEADLOCK", "with NODEADLOCK: waiting would deadlock, or the wait limit passed; nothing is lost", "release a lock and try again"),
		row(KeepNoStorage, "NO-STORAGE", "the lock space or its disk is full", "free disk space, or release ids that are not needed"),
		row(KeepNoCurrency, "NO-CURRENCY", "the name is unknown, or has no current record", "obtain the record first"),
		row(KeepOffline, "OFFLINE", "the area is offline", "remove offline from the schema file"),
		row(KeepNoID, "NO-ID", "the terminal has no such longterm id, or the task has no terminal", "set LEGACYLOCK_TERMINAL; the id may have timed out"),
		row(KeepUnknownArea, "UNKNOWN-AREA", "the schema has no such area", "check the name against the schema file"),
		row(KeepBadRequest, "BAD-REQUEST", "the request is not valid", "LLMESSAGE names the field"),
		row(KeepNotReadied, "NOT-READIED", "the area is not readied", "READY it first"),
		row(KeepNotBound, "NOT-BOUND", "the run unit is not bound", "bind first"),
		row(KeepMustWait, "MUST-WAIT", "with NOWAIT: someone else's lock is in the way", "try later, or wait; LLMESSAGE names the holder"),
		row(KeepFailure, "FAILURE", "the lock space failed", "call LLMESSAGE"),
		row(KeepUnreachable, "UNREACHABLE", "the lock space could not be set up, or the caller is a forked child", "read standard error, or call LLMESSAGE"),
		row(KeepPageGroup, "PAGE-GROUP", "the id is in use in another page group", "release the id first"),
		row(KeepRadix, "DBKEY-FORMAT", "the id is in use with another db-key radix", "release the id first"),
	}}
}
