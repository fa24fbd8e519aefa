package harness

import (
	"fmt"
	"slices"
	"strings"

	"github.com/legacylock/legacylock/codes"
)

// KSAMStatus reads the status parameter of a CK procedure.
func KSAMStatus(status []byte) codes.KSAM {
	if status[0] == '9' {
		return codes.KSAMError + codes.KSAM(status[1])
	}
	return codes.KSAM(status[0]-'0')*10 + codes.KSAM(status[1]-'0')
}

// Filetable returns a filetable that is not open.
func Filetable(name string, ioType, aMode int) []byte {
	return slices.Concat(Half(0), Text(name, 8), Half(ioType), Half(aMode), Half(0))
}

// ckCall is a CK procedure's call in the making.
type ckCall struct {
	*Words
	name  string
	table []byte
	// size is the recordsize that the file's open gave as size=N.
	size []byte
	// into is the record that a read fills.
	into []byte
}

// ckVerb makes a verb whose first word is a file's name. Each name has its own
// filetable in each actor, and NAME#2 is a second one for the same file. The
// outcome is the status (00, 9/52), prev-op=LEFT,RIGHT and, after a read, the
// record without its trailing blanks.
func ckVerb(symbol string, parameters func(*ckCall) [][]byte) Verb {
	return func(a *Actor, words *Words) func(int) []string {
		name, status := words.Next(), Text("??", 2)
		call := &ckCall{Words: words, name: name, table: a.Block("filetable "+name, 16), size: a.Block("recordsize "+name, 2)}
		a.Begin(symbol, append([][]byte{call.table, status}, parameters(call)...)...)
		return func(int) []string {
			outcome := []string{KSAMStatus(status).String(), fmt.Sprintf("prev-op=%d,%d", call.table[14], call.table[15])}
			if call.into != nil {
				outcome = append(outcome, strings.TrimRight(string(call.into), " "))
			}
			return outcome
		}
	}
}

// choose takes one of some keywords, or name=N, and returns its number.
func (c *ckCall) choose(name string, otherwise int, keywords ...string) int {
	if n := slices.IndexFunc(keywords, c.Has); n >= 0 {
		return n
	}
	return c.IntOption(name, otherwise)
}

// open is FILE [INPUT | OUTPUT | BOTH] [SEQUENTIAL | RANDOM | DYNAMIC] [size=N]; the
// last of each is the default. Reads take 8 bytes unless size says otherwise.
func (c *ckCall) open() [][]byte {
	file, _, _ := strings.Cut(c.name, "#")
	table := Filetable(file, c.choose("type", 2, "INPUT", "OUTPUT", "BOTH"), c.choose("mode", 2, "SEQUENTIAL", "RANDOM", "DYNAMIC"))
	copy(c.table[2:14], table[2:])
	copy(c.size, Half(c.IntOption("size", 8)))
	return nil
}

func (c *ckCall) none() [][]byte { return nil }

// read is FILE [size=N].
func (c *ckCall) read() [][]byte {
	size := c.IntOption("size", Number(c.size))
	c.into = Text("", max(size, 1))
	return [][]byte{c.into, Half(size)}
}

// write is FILE RECORD [size=N].
func (c *ckCall) write() [][]byte {
	data := c.Next()
	size := c.IntOption("size", len(data))
	return [][]byte{Text(data, max(size, 1)), Half(size)}
}

func init() {
	addVerbs(map[string]Verb{
		"CKOPEN":    ckVerb("CKOPEN", (*ckCall).open),
		"CKOPENSHR": ckVerb("CKOPENSHR", (*ckCall).open),
		"CKCLOSE":   ckVerb("CKCLOSE", (*ckCall).none),
		"CKUNLOCK":  ckVerb("CKUNLOCK", (*ckCall).none),
		"CKDELETE":  ckVerb("CKDELETE", (*ckCall).none),
		"CKREAD":    ckVerb("CKREAD", (*ckCall).read),
		"CKWRITE":   ckVerb("CKWRITE", (*ckCall).write),
		"CKREWRITE": ckVerb("CKREWRITE", (*ckCall).write),
		// CKLOCK FILE [NOWAIT | lockcond=N]
		"CKLOCK": ckVerb("CKLOCK", func(c *ckCall) [][]byte { return [][]byte{Half(c.choose("lockcond", 1, "NOWAIT", "WAIT"))} }),
		// CKREADBYKEY FILE KEY [keyloc=N] [size=N]
		"CKREADBYKEY": ckVerb("CKREADBYKEY", func(c *ckCall) [][]byte {
			key, area := c.Next(), c.read()
			return [][]byte{area[0], []byte(key), Half(c.IntOption("keyloc", 0)), area[1]}
		}),
		// CKSTART FILE [= | > | >= | relop=N] KEY [keyloc=N] [keylength=N]
		"CKSTART": ckVerb("CKSTART", func(c *ckCall) [][]byte {
			relop, key := c.choose("relop", 0, "=", ">", ">="), c.Next()
			return [][]byte{Half(relop), []byte(key), Half(c.IntOption("keyloc", 0)), Half(c.IntOption("keylength", len(key)))}
		}),
	})
}
