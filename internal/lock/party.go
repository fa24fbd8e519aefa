package lock

import (
	"encoding/binary"
	"strings"
	"time"
)

// TaskID names a task within its space. It is never 0 and never used twice.
type TaskID uint64

// OwnerID names an owner within its task.
type OwnerID uint32

// Terminal is a logical terminal's name, packed. The zero value is no terminal.
type Terminal uint64

// MaxTerminal is the length of the longest terminal name.
const MaxTerminal = 8

// TerminalNamed packs the first MaxTerminal bytes of name. Trailing blanks do
// not count.
func TerminalNamed(name string) Terminal {
	var packed [MaxTerminal]byte
	copy(packed[:], strings.TrimRight(name[:min(len(name), MaxTerminal)], " "))
	return Terminal(binary.BigEndian.Uint64(packed[:]))
}

func (t Terminal) String() string {
	return strings.TrimRight(string(binary.BigEndian.AppendUint64(nil, uint64(t))), "\x00")
}

// Party says who holds or waits, for people to read. It is a terminal itself
// when Task is 0.
type Party struct {
	Task     TaskID
	Terminal Terminal
	Program  string
	Host     string // empty in a space of one host
	Process  int
}

// Entry is one held lock, monitor or wait, as an operator sees it.
type Entry struct {
	Resource Resource
	Claim    Claim
	Party    Party
	KeepID   string // set for a terminal's lock or monitor
	Since    time.Time
}
