package harness

import (
	"encoding/binary"
	"fmt"

	"github.com/legacylock/legacylock/codes"
)

// EIB is a DFHEIBLK.
type EIB []byte

// NewEIB returns an EIB in which no field has a value that a call would give it.
func NewEIB() EIB { return Text("", 85) }

// Resp returns EIBRESP.
func (e EIB) Resp() codes.Resp { return codes.Resp(Number(e[76:80])) }

// Outcome returns the condition's name, resp2=N, fn=HEX and rcode=HEX.
func (e EIB) Outcome(int) []string {
	return []string{e.Resp().String(), fmt.Sprint("resp2=", Number(e[80:84])), fmt.Sprintf("fn=%X", e[27:29]), fmt.Sprintf("rcode=%X", e[29:35])}
}

// WorkArea returns the address of the actor's common work area.
func (a *Actor) WorkArea() uint64 {
	pointer := make([]byte, 8)
	a.Call("CICSCWA", NewEIB(), pointer)
	return binary.NativeEndian.Uint64(pointer)
}

// enqOrDeq is NAME, @ITEM or @CWA+N, then [UOW | TASK | lifetime=N] [length=N] [NOSUSPEND].
func enqOrDeq(symbol string) Verb {
	return func(a *Actor, words *Words) func(int) []string {
		eib, name := NewEIB(), words.Next()
		resource, length := a.Ref([]byte(name)), Half(words.IntOption("length", len(name)))
		var offset uint64
		if _, err := fmt.Sscanf(name, "@CWA+%d", &offset); err == nil {
			resource, length = Value(a.WorkArea()+offset), nil
		} else if name != "" && name[0] == '@' {
			resource, length = a.Ref(a.Block(name, 8)), nil
		}
		var lifetime []byte
		if value, given := words.Option("lifetime"); given {
			lifetime = Full(words.Int(value))
		} else if words.Has("TASK") {
			lifetime = Full(codes.LifetimeTask)
		} else if words.Has("UOW") {
			lifetime = Full(codes.LifetimeUnit)
		}
		a.BeginArgs(symbol, a.Ref(eib), resource, a.Ref(length), a.Ref(lifetime), a.Ref(Flag(words.Has("NOSUSPEND"))))
		return eib.Outcome
	}
}

func init() {
	addVerbs(map[string]Verb{
		"ENQ": enqOrDeq("CICSENQ"),
		"DEQ": enqOrDeq("CICSDEQ"),
		// SYNCPOINT [ROLLBACK]
		"SYNCPOINT": func(a *Actor, words *Words) func(int) []string {
			eib := NewEIB()
			a.Begin("CICSSYNC", eib, Flag(words.Has("ROLLBACK")))
			return eib.Outcome
		},
		// ABEND CODE
		"ABEND": func(a *Actor, words *Words) func(int) []string {
			eib := NewEIB()
			a.Begin("CICSABEND", eib, Text(words.Next(), 4))
			return eib.Outcome
		},
	})
}
