// Package lock is the lock core's vocabulary, its grant rules, its deadlock
// search and the interface that a back end implements. README.md numbers the
// rules and argues that they hold.
package lock

// Mode is the strength of a lock.
type Mode uint8

// The five modes, and None, which conflicts with nothing.
const (
	None Mode = iota
	IntentShared
	IntentExclusive
	Shared
	SharedIntentExclusive
	Exclusive
)

// The tables have a row for every value of three bits, so that no mode read
// from storage can index past them.
const modeBits = 7

var conflicts = [modeBits + 1]uint8{
	IntentShared:          1 << Exclusive,
	IntentExclusive:       1<<Shared | 1<<SharedIntentExclusive | 1<<Exclusive,
	Shared:                1<<IntentExclusive | 1<<SharedIntentExclusive | 1<<Exclusive,
	SharedIntentExclusive: 1<<IntentExclusive | 1<<Shared | 1<<SharedIntentExclusive | 1<<Exclusive,
	Exclusive:             1<<IntentShared | 1<<IntentExclusive | 1<<Shared | 1<<SharedIntentExclusive | 1<<Exclusive,
}

var modeNames = [modeBits + 1]string{
	"none", "intent-shared", "intent-exclusive", "shared", "shared-intent-exclusive", "exclusive", "invalid", "invalid",
}

// Conflicts reports whether two owners may not hold m and other together.
func (m Mode) Conflicts(other Mode) bool {
	return conflicts[m&modeBits]&(1<<other) != 0
}

// Covers reports whether m keeps out all that other keeps out.
func (m Mode) Covers(other Mode) bool {
	return conflicts[other&modeBits]&^conflicts[m&modeBits] == 0
}

// Join returns the weakest mode that covers both.
func (m Mode) Join(other Mode) Mode {
	switch {
	case m.Covers(other):
		return m
	case other.Covers(m):
		return other
	default:
		return SharedIntentExclusive
	}
}

func (m Mode) String() string { return modeNames[m&modeBits] }
