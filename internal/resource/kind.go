// Package resource says how each system's things are named in the lock core,
// and turns those names back into the system's own terms.
package resource

import (
	"fmt"

	"github.com/legacylock/legacylock/internal/lock"
)

// The kinds. Programs of different releases share a space, so a kind's number
// and the layout of its names never change.
const (
	ENQ         lock.Kind = 1 // the name as given
	ENQPrivate  lock.Kind = 2 // an address within one process
	ENQWorkArea lock.Kind = 3 // an offset in one host's common work area
	Queue       lock.Kind = 4 // a recoverable temporary storage queue
	QueueUnit   lock.Kind = 5 // a unit of work that has changed such queues

	KSAMOpen lock.Kind = 16 // who has a file open, and how
	KSAMLock lock.Kind = 17 // CKLOCK

	Area   lock.Kind = 32 // an IDMS area or a DBMS realm
	Record lock.Kind = 33 // a record of either

	DLIDatabase    lock.Kind = 48
	DLISegmentType lock.Kind = 49
	DLIRecord      lock.Kind = 50 // a database record: a root and all below it
	DLISegment     lock.Kind = 51
)

type family struct {
	system   string
	describe func(*lock.Resource) string
}

// families is indexed by the high bits of a kind. A name comes from a table that
// may be damaged, so a describer must accept any bytes.
var families = []family{
	{"cics", describeCICS},
	{"ksam", describeKSAM},
	{"database", describeDatabase},
	{"dli", describeDLI},
}

func familyOf(kind lock.Kind) family {
	if n := int(kind >> 4); n < len(families) {
		return families[n]
	}
	return family{"unknown", describeRaw}
}

// System returns the system that a kind belongs to: cics, ksam, database (IDMS
// and DBMS, which lock against each other) or dli.
func System(kind lock.Kind) string { return familyOf(kind).system }

// Describe names a resource in its system's terms. The result is safe to print.
func Describe(r *lock.Resource) string { return Printable(familyOf(r.Kind).describe(r)) }

func describeRaw(r *lock.Resource) string { return fmt.Sprintf("resource %d/%q", r.Kind, r.Name) }
