package harness

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// splitWords splits at blanks. Any part of a word may be a quoted Go string.
func splitWords(text string) (words []string, err error) {
	for text = strings.TrimSpace(text); text != ""; text = strings.TrimSpace(text) {
		var word strings.Builder
		for text != "" && text[0] != ' ' {
			if text[0] != '"' {
				word.WriteByte(text[0])
				text = text[1:]
				continue
			}
			quoted, err := strconv.QuotedPrefix(text)
			if err != nil {
				return nil, fmt.Errorf("bad quotes in %s", text)
			}
			plain, _ := strconv.Unquote(quoted)
			word.WriteString(plain)
			text = text[len(quoted):]
		}
		words = append(words, word.String())
	}
	return words, nil
}

// Words is the rest of a step after its verb. The verb takes what it
// understands, and a word that is left over fails the scenario.
type Words struct {
	t    testing.TB
	list []string
}

// Next takes the first word, or "" if there is none.
func (w *Words) Next() string {
	if len(w.list) == 0 {
		return ""
	}
	word := w.list[0]
	w.list = w.list[1:]
	return word
}

// Rest takes all the words.
func (w *Words) Rest() (rest []string) {
	rest, w.list = w.list, nil
	return rest
}

// Has takes a keyword from anywhere, and reports whether it was there.
func (w *Words) Has(keyword string) bool {
	n := slices.Index(w.list, keyword)
	if n >= 0 {
		w.list = slices.Delete(w.list, n, n+1)
	}
	return n >= 0
}

// Option takes name=value from anywhere.
func (w *Words) Option(name string) (value string, given bool) {
	for _, word := range w.list {
		if value, given = strings.CutPrefix(word, name+"="); given {
			w.Has(word)
			return value, true
		}
	}
	return "", false
}

// Int reads a word as a number.
func (w *Words) Int(word string) int {
	n, err := strconv.Atoi(word)
	require.NoError(w.t, err)
	return n
}

// IntOption takes name=number from anywhere.
func (w *Words) IntOption(name string, otherwise int) int {
	if value, given := w.Option(name); given {
		return w.Int(value)
	}
	return otherwise
}
