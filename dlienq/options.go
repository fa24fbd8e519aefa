package dlienq

import (
	"fmt"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
)

// options is what a PROCOPT says.
type options uint8

const (
	get options = 1 << iota
	insert
	replace
	remove
	exclusive
	unlocked

	update = insert | replace | remove
	all    = get | update
)

// letters gives the meaning of each letter of a PROCOPT.
var letters = map[byte]options{
	'A': all,
	'G': get,
	'I': insert,
	'L': insert,
	'R': get | replace,
	'D': get | remove,
	'E': exclusive,
	'O': get | unlocked,
	// These say nothing about locks.
	'P': 0, 'S': 0, 'N': 0, 'T': 0, 'H': 0, ' ': 0,
}

func parseOptions(procopt resource.DLIWord) (o options, err error) {
	for _, letter := range procopt {
		meaning, known := letters[letter]
		if !known {
			return 0, badParameter("PROCOPT %q has the letter %q; use A, G, I, R, D, L, E, O, P, S, N, T or H", procopt, letter)
		}
		o |= meaning
	}
	if o&unlocked != 0 && o&(update|exclusive) != 0 {
		return 0, badParameter("PROCOPT %q has O, which takes no locks, with a letter that needs them", procopt)
	}
	if o&all == 0 {
		o |= all
	}
	return o, nil
}

// position returns the mode in which a PCB holds the record that it is in.
func (o options) position() lock.Mode {
	if o&update != 0 {
		return lock.Exclusive
	}
	return lock.Shared
}

// functions gives the option that each function needs.
var functions = map[string]options{
	"GU      ": get, "GN      ": get, "GNP     ": get,
	"GHU     ": get, "GHN     ": get, "GHNP    ": get,
	"ISRT    ": insert, "REPL    ": replace, "DLET    ": remove,
}

// keepsWholeRecord says, for each organization, whether a change to any segment
// keeps the whole record.
var keepsWholeRecord = map[string]bool{
	"HDAM": false, "HIDAM": false,
	"HSAM": true, "HISAM": true, "SHISAM": true,
}

// The Q classes are A to J.
const classCount = 10

// classes is a set of Q classes.
type classes uint16

func parseClass(letter byte) (int, error) {
	if n := int(letter|0x20) - 'a'; 0 <= n && n < classCount {
		return n, nil
	}
	return 0, codes.Fail(codes.DLIBadClass, fmt.Errorf("the Q class is %q; it must be A to J", []byte{letter}))
}
