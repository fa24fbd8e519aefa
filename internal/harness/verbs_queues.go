package harness

import (
	"fmt"
	"strings"

	"github.com/legacylock/legacylock/codes"
)

// QueueItems returns a queue's items as a reader sees them, or nil if there is no such queue.
func (a *Actor) QueueItems(name string) (items []string) {
	a.space.T.Helper()
	for {
		eib, data, length := NewEIB(), make([]byte, 1000), Half(1000)
		a.Call("CICSREADQ", eib, Text(name, 16), data, length, Half(len(items)+1))
		switch resp := eib.Resp(); {
		case resp == codes.Normal:
			items = append(items, string(data[:Number(length)]))
		case resp == codes.QIDErr && items == nil, resp == codes.ItemErr && items != nil:
			return items
		default:
			a.space.T.Fatalf("item %d of %s: %v: %s", len(items)+1, name, resp, a.Message())
		}
	}
}

// optionalHalf is a halfword that is passed only if name=N is given.
func optionalHalf(words *Words, name string) []byte {
	if value, given := words.Option(name); given {
		return Half(words.Int(value))
	}
	return nil
}

func init() {
	addVerbs(map[string]Verb{
		// WRITEQ QUEUE DATA [length=N] [item=N] [REWRITE] -> ... item=N
		"WRITEQ": func(a *Actor, words *Words) func(int) []string {
			eib, queue, data := NewEIB(), Text(words.Next(), 16), []byte(words.Next())
			item, rewrite := optionalHalf(words, "item"), words.Has("REWRITE")
			if item == nil && !rewrite {
				item = Half(-1)
			}
			a.Begin("CICSWRITEQ", eib, queue, data, Half(words.IntOption("length", len(data))), item, Flag(rewrite))
			return func(result int) []string {
				if item == nil {
					return eib.Outcome(result)
				}
				return append(eib.Outcome(result), fmt.Sprint("item=", Number(item)))
			}
		},
		// READQ QUEUE [item=N] [length=N] -> ... data=TEXT length=N items=N
		"READQ": func(a *Actor, words *Words) func(int) []string {
			eib, queue, size := NewEIB(), Text(words.Next(), 16), words.IntOption("length", 100)
			data, length, items := Text("", max(size, 1)), Half(size), Half(-1)
			a.Begin("CICSREADQ", eib, queue, data, length, optionalHalf(words, "item"), items)
			return func(result int) []string {
				return append(eib.Outcome(result),
					"data="+strings.TrimRight(string(data), " "), fmt.Sprint("length=", Number(length)), fmt.Sprint("items=", Number(items)))
			}
		},
		// DELETEQ QUEUE
		"DELETEQ": func(a *Actor, words *Words) func(int) []string {
			eib := NewEIB()
			a.Begin("CICSDELETEQ", eib, Text(words.Next(), 16))
			return eib.Outcome
		},
	})
}
