package codes

import "fmt"

// KSAM is a status of the CK procedures: its two digits, or KSAMError plus the
// number of an MPE file system error.
type KSAM int

// The statuses.
const (
	KSAMOK          KSAM = 0
	KSAMOKDuplicate KSAM = 2
	KSAMEnd         KSAM = 10
	KSAMSequence    KSAM = 21
	KSAMDuplicate   KSAM = 22
	KSAMNotFound    KSAM = 23
	KSAMFull        KSAM = 24
	KSAMLockDenied  KSAM = 30
	KSAMNotLocked   KSAM = 31

	KSAMError        KSAM = 9000
	KSAMBadParameter      = KSAMError + 20
	KSAMNotAllowed        = KSAMError + 40
	KSAMRecordSize        = KSAMError + 43
	KSAMNoSpace           = KSAMError + 46
	KSAMMixedOpens        = KSAMError + 48
	KSAMNoFile            = KSAMError + 52
	KSAMDeadlock          = KSAMError + 64
	KSAMNotOpen           = KSAMError + 72
	KSAMInUse             = KSAMError + 90
	KSAMHeldAlone         = KSAMError + 91
	KSAMNoPermission      = KSAMError + 93
	KSAMNoSuchKey         = KSAMError + 172
	KSAMFailure           = KSAMError + 175
	KSAMMustLock          = KSAMError + 179
	KSAMBadKeyloc         = KSAMError + 181
	KSAMShortRecord       = KSAMError + 183
	KSAMBadKeylength      = KSAMError + 186
)

// Bytes returns the two characters of the status parameter.
func (s KSAM) Bytes() [2]byte {
	if s >= KSAMError {
		return [2]byte{'9', byte(s - KSAMError)}
	}
	return [2]byte{'0' + byte(s/10), '0' + byte(s%10)}
}

func (s KSAM) String() string {
	if s >= KSAMError {
		return fmt.Sprintf("9/%d", s-KSAMError)
	}
	return fmt.Sprintf("%02d", int(s))
}

func ksamSet() Set {
	row := func(s KSAM, name string, origin Origin, meaning, advice string) Status {
		return Status{s.String(), name, int(s), origin, meaning, advice}
	}
	literal := func(s Status) string {
		if KSAM(s.Value) >= KSAMError {
			return fmt.Sprintf(`X"%X"`, KSAM(s.Value).Bytes())
		}
		return textLiteral(s)
	}
	return Set{Name: "ksam", System: "KSAM", CPrefix: "LEGACYLOCK_KSAM_", Prefix88: "CK-", Literal: literal, Statuses: []Status{
		row(KSAMOK, "OK", Vendor, "done", ""),
		row(KSAMOKDuplicate, "OK-DUPLICATE", Vendor, "done; the next record has the same alternate key, or a write made an allowed duplicate", ""),
		row(KSAMEnd, "END", Vendor, "there is no next record", "stop reading"),
		row(KSAMSequence, "SEQUENCE", Vendor, "a sequential write is out of key order, or a sequential rewrite changed the primary key", "sort the input, or use random access"),
		row(KSAMDuplicate, "DUPLICATE", Vendor, "a record has that value of a unique key", "rewrite that record, or build the key with DUP"),
		row(KSAMNotFound, "NOT-FOUND", Vendor, "there is no such record", "check the key's value and its padding"),
		row(KSAMFull, "FULL", Vendor, "the file is at its record limit", "dump it, build it with a higher limit, and load it"),
		row(KSAMLockDenied, "LOCK-DENIED", Vendor, "someone else has the lock, or the file was not opened with CKOPENSHR", "try later, or pass lockcond 1; LLMESSAGE names the holder"),
		row(KSAMNotLocked, "NOT-LOCKED", Vendor, "CKUNLOCK of a file that this open has not locked", "check the status of the CKLOCK before it"),
		row(KSAMBadParameter, "BAD-PARAMETER", Vendor, "a parameter is missing or not valid", "LLMESSAGE names the parameter"),
		row(KSAMNotAllowed, "NOT-ALLOWED", Unconfirmed, "this I-O-TYPE and A-MODE do not allow the call", "open the file for both, in dynamic mode"),
		row(KSAMRecordSize, "RECORD-SIZE", Unconfirmed, "recordsize is above the file's", "pass the size in bytes that the file was built with"),
		row(KSAMNoSpace, "NO-SPACE", Unconfirmed, "the disk or the lock space is full", "free space and repeat the call; the file is whole"),
		row(KSAMMixedOpens, "MIXED-OPENS", Unconfirmed, "one program used CKOPEN and another CKOPENSHR", "use CKOPENSHR in every program that shares the file"),
		row(KSAMNoFile, "NO-FILE", Vendor, "there is no such file", `set DD_name, or make it with "legacylock ksam build"`),
		row(KSAMDeadlock, "DEADLOCK", Unconfirmed, "waiting would deadlock, or the wait limit passed", "unlock the other files and start again; lock files in one order"),
		row(KSAMNotOpen, "NOT-OPEN", Unconfirmed, "the filetable names no open file of this task", "check the status of the open"),
		row(KSAMInUse, "IN-USE", Unconfirmed, "the file is wanted alone but is in use, or is open in another lock space", "wait for the other programs; give all of them one LEGACYLOCK_DIR"),
		row(KSAMHeldAlone, "HELD-ALONE", Unconfirmed, "another program has the file to itself", "wait for it to close the file; LLMESSAGE names it"),
		row(KSAMNoPermission, "NO-PERMISSION", Unconfirmed, "this account may not use the file", "check the permissions of the file and its folder"),
		row(KSAMNoSuchKey, "NO-SUCH-KEY", Vendor, "no record has that key; the CK procedures report this as 23", "check the key's value"),
		row(KSAMFailure, "FAILURE", Unconfirmed, "an internal or set-up failure, or a damaged or foreign file", "read standard error, or call LLMESSAGE"),
		row(KSAMMustLock, "MUST-LOCK", Unconfirmed, "a shared file was to be changed without its lock", "call CKLOCK first"),
		row(KSAMBadKeyloc, "BAD-KEYLOC", Unconfirmed, "no key starts at keyloc", "positions count from 1"),
		row(KSAMShortRecord, "SHORT-RECORD", Unconfirmed, "the record is too short for its keys", "pass a recordsize that covers every key"),
		row(KSAMBadKeylength, "BAD-KEYLENGTH", Unconfirmed, "keylength does not fit the key", "only a byte key may be given in part"),
	}}
}
