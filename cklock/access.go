package cklock

import (
	"fmt"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/lock"
)

// IOType is a filetable's I-O-TYPE.
type IOType int64

// The I-O-TYPEs.
const (
	Input IOType = iota
	Output
	Both
)

// AMode is a filetable's A-MODE.
type AMode int64

// The A-MODEs.
const (
	Sequential AMode = iota
	Random
	Dynamic
)

// Procedure is a CK procedure, by the code that PREV-OP gives it.
type Procedure byte

// The procedures.
const (
	Open Procedure = iota + 1
	Start
	Read
	ReadByKey
	Delete
	Write
	Rewrite
	Close
	OpenShared
	Lock
	Unlock
)

var (
	typeNames      = [...]string{"input", "output", "input and output"}
	modeNames      = [...]string{"sequential", "random", "dynamic"}
	procedureNames = [...]string{Start: "CKSTART", Read: "CKREAD", ReadByKey: "CKREADBYKEY", Delete: "CKDELETE", Write: "CKWRITE", Rewrite: "CKREWRITE"}
)

type procedures uint16

const (
	inOrder procedures = 1<<Read | 1<<Start
	byKey   procedures = 1 << ReadByKey
	add     procedures = 1 << Write
	update  procedures = 1<<Rewrite | 1<<Delete
)

// allowed lists the procedures that each kind of open may call.
var allowed = [...][3]procedures{
	Input:  {Sequential: inOrder, Random: byKey, Dynamic: inOrder | byKey},
	Output: {Sequential: add, Random: add, Dynamic: add},
	Both:   {Sequential: inOrder | update, Random: byKey | add | update, Dynamic: inOrder | byKey | add | update},
}

// Access is how a file is opened.
type Access struct {
	Type   IOType
	Mode   AMode
	Shared bool // by CKOPENSHR
}

func (a Access) check() error {
	if a.Type < Input || a.Type > Both {
		return badValue("I-O-TYPE", int64(a.Type), "0 (input), 1 (output) or 2 (both)")
	}
	if a.Mode < Sequential || a.Mode > Dynamic {
		return badValue("A-MODE", int64(a.Mode), "0 (sequential), 1 (random) or 2 (dynamic)")
	}
	return nil
}

// The modes of a file's open lock. Their conflicts are the rules of sharing.
const (
	looking = lock.IntentShared // the tool, which reads the file as of one moment
	sharing = lock.IntentExclusive
	reading = lock.Shared
	alone   = lock.Exclusive
)

// modes returns the mode that an open needs while it opens, and the one it keeps.
func (a Access) modes() (first, kept lock.Mode) {
	switch {
	case a.Shared && a.Type == Output:
		return alone, sharing
	case a.Shared:
		return sharing, sharing
	case a.Type == Input:
		return reading, reading
	default:
		return alone, alone
	}
}

// permit refuses a call that this open may not make now.
func (f *File) permit(p Procedure) error {
	if allowed[f.access.Type][f.access.Mode]&(1<<p) == 0 {
		return f.fail(codes.KSAMNotAllowed, fmt.Sprintf("%s is not allowed in a file open for %s in %s mode; change I-O-TYPE or A-MODE",
			procedureNames[p], typeNames[f.access.Type], modeNames[f.access.Mode]))
	}
	if (add|update)&(1<<p) != 0 && !f.steady() {
		return f.fail(codes.KSAMMustLock, "the file is shared, so call CKLOCK before "+procedureNames[p])
	}
	return nil
}

// steady reports whether nobody else can change the file.
func (f *File) steady() bool { return !f.access.Shared || f.locked != nil }
