package harness

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"
)

// Each IDMS and DBMS verb takes unit=NAME, for a control block other than the actor's usual one.
func controlBlock(a *Actor, words *Words, system string, size int) []byte {
	unit, _ := words.Option("unit")
	return a.Block(system+" "+unit, size)
}

// optionalText is an X(size), or NULL for no text.
func optionalText(text string, size int) []byte {
	if text == "" {
		return nil
	}
	return Text(text, size)
}

// listOption takes name=A,B as an X(256), or NULL if it is not there.
func listOption(words *Words, name string) []byte {
	list, given := words.Option(name)
	if !given {
		return nil
	}
	return Text(strings.ReplaceAll(list, ",", " "), 256)
}

func shown(name string, field []byte) string {
	return name + "=" + string(bytes.TrimRight(field, " \x00"))
}

// idmsVerb makes a verb of what follows SUBSCHEMA-CTRL. Its outcome is
// ERROR-STATUS, then dbkey=, record=, area=, error-set=, error-record= and error-area=.
func idmsVerb(symbol string, parameters func(*Words) [][]byte) Verb {
	return func(a *Actor, words *Words) func(int) []string {
		ctrl := controlBlock(a, words, "IDMS", 96)
		copy(ctrl[8:], "????")
		a.Begin(symbol, append([][]byte{ctrl}, parameters(words)...)...)
		return func(int) []string {
			return []string{
				string(ctrl[8:12]), fmt.Sprint("dbkey=", Number(ctrl[12:16])), shown("record", ctrl[16:32]), shown("area", ctrl[32:48]),
				shown("error-set", ctrl[48:64]), shown("error-record", ctrl[64:80]), shown("error-area", ctrl[80:96]),
			}
		}
	}
}

// keepRequest is OPERATION ID [CURRENT] [WAIT | NOWAIT | NODEADLOCK | wait=TEXT] [kind=KIND].
func keepRequest(words *Words) []byte {
	kind, _ := words.Option("kind")
	wait, _ := words.Option("wait")
	for _, keyword := range []string{"WAIT", "NOWAIT", "NODEADLOCK"} {
		if words.Has(keyword) {
			wait = keyword
		}
	}
	return bytes.Join([][]byte{Text(words.Next(), 16), Text(words.Next(), 16), Text(words.Next(), 16), Text(kind, 6), Text(wait, 10)}, nil)
}

func flagOnly(keyword string) func(*Words) [][]byte {
	return func(words *Words) [][]byte { return [][]byte{Flag(words.Has(keyword))} }
}

func init() {
	addVerbs(map[string]Verb{
		// IDMSBIND [SUBSCHEMA], which is EMPSS01 by default
		"IDMSBIND": idmsVerb("IDMSBIND", func(w *Words) [][]byte { return [][]byte{Text(cmp.Or(w.Next(), "EMPSS01"), 8)} }),
		// IDMSREADY [AREA | ALL] [MODE ...]
		"IDMSREADY": idmsVerb("IDMSREADY", func(w *Words) [][]byte {
			area := ""
			if !w.Has("ALL") {
				area = w.Next()
			}
			return [][]byte{optionalText(area, 16), optionalText(strings.Join(w.Rest(), " "), 20)}
		}),
		// IDMSACCESS VERB RECORD DBKEY [sets=A,B]
		"IDMSACCESS": idmsVerb("IDMSACCESS", func(w *Words) [][]byte {
			sets := listOption(w, "sets")
			return [][]byte{Text(w.Next(), 16), Text(w.Next(), 16), Full(w.Int(w.Next())), sets}
		}),
		// IDMSCURRENT [NAME]
		"IDMSCURRENT": idmsVerb("IDMSCURRENT", func(w *Words) [][]byte { return [][]byte{optionalText(w.Next(), 16)} }),
		// IDMSKEEPCUR [NAME] [EXCLUSIVE]
		"IDMSKEEPCUR": idmsVerb("IDMSKEEPCUR", func(w *Words) [][]byte {
			exclusive := Flag(w.Has("EXCLUSIVE"))
			return [][]byte{optionalText(w.Next(), 16), exclusive}
		}),
		// IDMSKEEP, a request; it also reports flags=N, which is -1 if none were returned
		"IDMSKEEP": func(a *Actor, words *Words) func(int) []string {
			flags := Full(-1)
			outcome := idmsVerb("IDMSKEEP", func(w *Words) [][]byte { return [][]byte{keepRequest(w), flags} })(a, words)
			return func(result int) []string { return append(outcome(result), fmt.Sprint("flags=", Number(flags))) }
		},
		// #KEEP, a request; its outcome is register 15, then r0=N
		"#KEEP": func(a *Actor, words *Words) func(int) []string {
			register0 := Full(-1)
			a.Begin("_23KEEP", keepRequest(words), register0)
			return func(result int) []string { return []string{fmt.Sprint(result), fmt.Sprint("r0=", Number(register0))} }
		},
		// IDMSCOMMIT [ALL]
		"IDMSCOMMIT": idmsVerb("IDMSCOMMIT", flagOnly("ALL")),
		// IDMSROLLBACK [CONTINUE]
		"IDMSROLLBACK": idmsVerb("IDMSROLLBACK", flagOnly("CONTINUE")),
		// IDMSFINISH
		"IDMSFINISH": idmsVerb("IDMSFINISH", func(*Words) [][]byte { return nil }),
	})
}

// WithSchemas returns the same space, with the schemas of testdata/ to bind.
func (s *Space) WithSchemas() *Space {
	return s.With("LEGACYLOCK_SCHEMAS=" + Path(s.T, "internal", "harness", "testdata"))
}
