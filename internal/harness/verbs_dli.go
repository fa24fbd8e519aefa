package harness

import (
	"cmp"
	"slices"
	"strings"

	"github.com/legacylock/legacylock/codes"
)

// DLIPath lays out a path such as CUSTOMER:1/ORDER:7. It ends with the last key,
// so that a call that reads further fails.
func DLIPath(text string) []byte {
	const levelSize = 266
	levels := strings.Split(text, "/")
	path := Half(len(levels))
	for n, level := range levels {
		segment, key, _ := strings.Cut(level, ":")
		path = slices.Concat(path, Text("", 2+n*levelSize-len(path)), Text(segment, 8), Half(len(key)), []byte(key))
	}
	return path
}

// dliVerb makes a verb of a call on the actor's PCB, or on another with pcb=NAME.
func dliVerb(begin func(a *Actor, words *Words, pcb []byte)) Verb {
	return func(a *Actor, words *Words) func(int) []string {
		name, _ := words.Option("pcb")
		pcb := a.Block("pcb "+name, 16)
		copy(pcb[10:12], "??")
		begin(a, words, pcb)
		return func(int) []string { return []string{codes.DLI(pcb[10:12]).String()} }
	}
}

// dliAccess is PATH [q=CLASS] [levels=N] [keylength=N]. The last two overwrite
// the count and the root's key length.
func dliAccess(function string) Verb {
	return dliVerb(func(a *Actor, words *Words, pcb []byte) {
		function := function
		if function == "" {
			function = words.Next()
		}
		class, _ := words.Option("q")
		path := DLIPath(words.Next())
		copy(path, Half(words.IntOption("levels", Number(path[:2]))))
		copy(path[10:], Half(words.IntOption("keylength", Number(path[10:12]))))
		a.Begin("DLIACCESS", Text(function, 4), pcb, path, []byte(class))
	})
}

func init() {
	dli := map[string]Verb{
		// PCB DATABASE ORGANIZATION PROCOPT [SEGMENT-TYPE ...]
		"PCB": dliVerb(func(a *Actor, words *Words, pcb []byte) {
			copy(pcb, Text(words.Next(), 8))
			organization := Text(words.Next(), 8)
			copy(pcb[12:], Text(words.Next(), 4))
			var types []byte
			if names := words.Rest(); len(names) > 0 {
				types = Text(strings.Join(names, " "), 256)
			}
			a.Begin("DLIPCB", pcb, organization, types)
		}),
		// DLIACCESS FUNCTION PATH ..., for a function that is no verb
		"DLIACCESS": dliAccess(""),
		// DLIDEQ CLASS
		"DLIDEQ": dliVerb(func(a *Actor, words *Words, pcb []byte) { a.Begin("DLIDEQ", pcb, []byte(cmp.Or(words.Next(), " "))) }),
		// TERM
		"TERM": dliVerb(func(a *Actor, _ *Words, pcb []byte) { a.Begin("DLITERM", pcb) }),
	}
	for _, function := range []string{"GU", "GN", "GNP", "GHU", "GHN", "GHNP", "ISRT", "REPL", "DLET"} {
		dli[function] = dliAccess(function)
	}
	addVerbs(dli)
}
