package harness

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/legacylock/legacylock/codes"
)

const dbmsName = 31

// dbmsVerb makes a verb of what follows DB-CTRL. Its outcome is the condition's
// name, then dbkey= and record=.
func dbmsVerb(symbol string, parameters func(*Words) [][]byte) Verb {
	return func(a *Actor, words *Words) func(int) []string {
		ctrl := controlBlock(a, words, "DBMS", 44)
		clear(ctrl)
		a.Begin(symbol, append([][]byte{ctrl}, parameters(words)...)...)
		return func(int) []string {
			return []string{codes.DBMS(Number(ctrl[:4])).String(), fmt.Sprint("dbkey=", Number(ctrl[4:12])), shown("record", ctrl[12:43])}
		}
	}
}

// source is [SOURCE [OFFSET]].
func source(w *Words) [][]byte {
	name := optionalText(w.Next(), dbmsName)
	if offset := w.Next(); offset != "" {
		return [][]byte{name, Full(w.Int(offset))}
	}
	return [][]byte{name, nil}
}

func init() {
	addVerbs(map[string]Verb{
		// DBMSBIND [SUBSCHEMA], which is PARTSS1 by default
		"DBMSBIND": dbmsVerb("DBMSBIND", func(w *Words) [][]byte { return [][]byte{Text(cmp.Or(w.Next(), "PARTSS1"), dbmsName)} }),
		// DBMSREADY [realms=A,B] [MODE ...] [WAIT]
		"DBMSREADY": dbmsVerb("DBMSREADY", func(w *Words) [][]byte {
			realms, wait := listOption(w, "realms"), Flag(w.Has("WAIT"))
			return [][]byte{realms, optionalText(strings.Join(w.Rest(), " "), 20), wait}
		}),
		// DBMSACCESS VERB RECORD DBKEY [sets=A,B] [retaining=A,B]; quote a verb of several words
		"DBMSACCESS": dbmsVerb("DBMSACCESS", func(w *Words) [][]byte {
			sets, retaining := listOption(w, "sets"), listOption(w, "retaining")
			return [][]byte{Text(w.Next(), 16), Text(w.Next(), dbmsName), Double(int64(w.Int(w.Next()))), sets, retaining}
		}),
		// DBMSFINDALL KEEPLIST RECORD [DBKEY ...] [UPDATE] [sets=A,B] [count=N]
		"DBMSFINDALL": dbmsVerb("DBMSFINDALL", func(w *Words) [][]byte {
			sets, forUpdate := listOption(w, "sets"), Flag(w.Has("UPDATE"))
			keeplist, record := Text(w.Next(), dbmsName), Text(w.Next(), dbmsName)
			count, counted := w.Option("count")
			var keys []byte
			for _, key := range w.Rest() {
				keys = append(keys, Double(int64(w.Int(key)))...)
			}
			if !counted {
				count = fmt.Sprint(len(keys) / 8)
			}
			return [][]byte{keeplist, record, keys, Full(w.Int(count)), forUpdate, sets}
		}),
		// DBMSKEEP KEEPLIST [SOURCE [OFFSET]]
		"DBMSKEEP": dbmsVerb("DBMSKEEP", func(w *Words) [][]byte {
			keeplist := Text(w.Next(), dbmsName)
			return append([][]byte{keeplist}, source(w)...)
		}),
		// DBMSFIND [SOURCE [OFFSET]] [UPDATE] [retaining=A,B]
		"DBMSFIND": dbmsVerb("DBMSFIND", func(w *Words) [][]byte {
			forUpdate, retaining := Flag(w.Has("UPDATE")), listOption(w, "retaining")
			return append(source(w), forUpdate, retaining)
		}),
		// DBMSCURRENT [SOURCE [OFFSET]]
		"DBMSCURRENT": dbmsVerb("DBMSCURRENT", source),
		// DBMSFREE [SOURCE [OFFSET]]
		"DBMSFREE": dbmsVerb("DBMSFREE", source),
		// DBMSFREEALL [KEEPLIST | CURRENT]
		"DBMSFREEALL": dbmsVerb("DBMSFREEALL", func(w *Words) [][]byte { return [][]byte{optionalText(w.Next(), dbmsName)} }),
		// DBMSTENANT SET ROLE; it also reports result=Y or result=N
		"DBMSTENANT": func(a *Actor, words *Words) func(int) []string {
			answer := []byte("?")
			outcome := dbmsVerb("DBMSTENANT", func(w *Words) [][]byte {
				return [][]byte{Text(w.Next(), dbmsName), Text(w.Next(), 6), answer}
			})(a, words)
			return func(result int) []string { return append(outcome(result), shown("result", answer)) }
		},
		// DBMSCOMMIT [RETAINING]
		"DBMSCOMMIT": dbmsVerb("DBMSCOMMIT", flagOnly("RETAINING")),
		// DBMSROLLBACK
		"DBMSROLLBACK": dbmsVerb("DBMSROLLBACK", func(*Words) [][]byte { return nil }),
	})
}
