package translate

import (
	"slices"
	"strings"

	"github.com/legacylock/legacylock/internal/translate/source"
)

// program is one program or function, without those that it contains.
type program struct {
	*translation
	cursor
	name   string
	parent *program
	// These are token indexes. The divisions before the procedure lie in
	// [start, procedure), and its statements in [body, end).
	start, procedure, body, end int

	// headers has the index of each division's and section's header, by its first word.
	headers map[string]int
	data    map[string]dataItem
	// labels has each paragraph and section, and each paragraph as "P OF S".
	labels map[string]bool
	// mentions has every word of the procedure division. It is true for those
	// that a PERFORM or GO TO names.
	mentions map[string]bool

	dialect  Dialect
	database database
	handlers handlers
	scopes   []scope
	// section and paragraph are those that the walk is in.
	section, paragraph string
	inDeclaratives     bool
	// needs has the blocks and work fields that the new code uses.
	needs map[string]bool
}

type dataItem struct {
	section                   string
	constant, global, isBased bool
}

// outline divides the source into programs, and finds the names in each.
func (t *translation) outline() []*program {
	begin := func(start int, parent *program) *program {
		return &program{translation: t, start: start, parent: parent, procedure: -1}
	}
	p := begin(0, nil)
	programs, open := []*program{p}, (*program)(nil)
	for i, token := range t.tokens {
		switch next := keyAt(t.tokens, i+1); {
		case token.Key == "PROGRAM-ID" || token.Key == "FUNCTION-ID":
			if p.name != "" || p.procedure >= 0 {
				p.endAt(i)
				p = begin(i, open)
				programs = append(programs, p)
			}
			open, p.name = p, "?"
			if next == "." {
				i++
			}
			if i+1 < len(t.tokens) {
				p.name = t.tokens[i+1].Value()
			}
		case token.Key == "PROCEDURE" && next == "DIVISION" && p.procedure < 0 && p.end == 0:
			p.procedure = i
		case token.Key == "END" && (next == "PROGRAM" || next == "FUNCTION") && keyAt(t.tokens, i-1) == "." && open != nil:
			p.endAt(i)
			open = open.parent
		}
	}
	p.endAt(len(t.tokens))
	for _, p := range programs {
		p.findData()
		p.findLabels()
	}
	return programs
}

func keyAt(tokens []source.Token, i int) string {
	if i < 0 || i >= len(tokens) {
		return ""
	}
	return tokens[i].Key
}

func (p *program) endAt(end int) {
	if p.end > 0 {
		return
	}
	if p.end = end; p.procedure < 0 {
		p.procedure = end
	}
	p.body = min(p.sentenceEnd(p.procedure, end)+1, end)
}

// sentenceEnd returns the index of the next full stop, or limit.
func (p *program) sentenceEnd(i, limit int) int {
	for i < limit && p.tokens[i].Kind != source.Period {
		i++
	}
	return i
}

func (p *program) findData() {
	p.headers, p.data, p.needs = map[string]int{}, map[string]dataItem{}, map[string]bool{}
	var record dataItem
	for i := p.start; i < p.procedure; {
		// Another precompiler's entry needs no full stop.
		end := i
		for end < p.procedure && p.tokens[end].Kind != source.Period && p.tokens[end].Key != "END-EXEC" {
			end++
		}
		entry := p.tokens[i:end]
		has := func(key string) bool {
			return slices.ContainsFunc(entry, func(t source.Token) bool { return t.Key == key })
		}
		switch level, name := keyAt(entry, 0), keyAt(entry, 1); {
		case isHeader(name):
			p.headers[level], record = i, dataItem{section: level}
		case level == "FD" || level == "SD" || isInteger(level):
			if level = strings.TrimLeft(level, "0"); level == "1" || level == "77" {
				record.global, record.isBased = has("GLOBAL"), has("BASED")
			}
			item := record
			item.constant = level == "78" || has("CONSTANT")
			p.data[name] = item
		}
		i = end + 1
	}
}

func (p *program) findLabels() {
	p.labels, p.mentions = map[string]bool{}, map[string]bool{}
	section := ""
	for i := p.body; i < p.end; i++ {
		if p.tokens[i].Kind != source.Word {
			continue
		}
		before, key := p.tokens[i-1].Key, p.tokens[i].Key
		if named := namesLabel(before); named || !p.mentions[key] {
			p.mentions[key] = named
		}
		switch {
		case p.beginsSection(i):
			p.labels[key], section = true, key
		case p.isAlone(i):
			p.labels[key], p.labels[key+" OF "+section] = true, true
		case key == "CONDITION" && (before == "HANDLE" || before == "IGNORE"):
			p.handlers.used = true
		case key == "IDMS-STATUS" && before == "IDMS":
			p.labels[key] = true
		}
	}
}

func (p *program) beginsSection(i int) bool {
	return keyAt(p.tokens, i+1) == "SECTION" && p.tokens[i].Key != "EXIT"
}

func (p *program) isAlone(i int) bool {
	return keyAt(p.tokens, i-1) == "." && keyAt(p.tokens, i+1) == "."
}

// beginsParagraph tells a paragraph's name from a statement of one word.
func (p *program) beginsParagraph(i int) bool { return p.isAlone(i) && !p.isVerb(i) }

func namesLabel(before string) bool {
	return before == "PERFORM" || before == "TO" || before == "GO" || before == "THRU" || before == "THROUGH"
}

// lookUp finds a data item of the program, or a GLOBAL one of a program that contains it.
func (p *program) lookUp(name string) (dataItem, bool) {
	const deepestNesting = 32
	for in, depth := p, 0; in != nil && depth < deepestNesting; in, depth = in.parent, depth+1 {
		if item, found := in.data[name]; found && (in == p || item.global) {
			return item, true
		}
	}
	return dataItem{}, false
}

func (p *program) declares(name string) bool {
	_, found := p.lookUp(name)
	return found
}

func (p *program) has(header string) bool {
	_, found := p.headers[header]
	return found
}

// isOwnName reports whether the word at i is one of the program's names, though
// a database would take it for a verb.
func (p *program) isOwnName(i int) bool {
	before, key, after := keyAt(p.tokens, i-1), p.tokens[i].Key, keyAt(p.tokens, i+1)
	return p.declares(key) || p.beginsSection(i) || before == "OF" || before == "IN" ||
		p.labels[key] && (namesLabel(before) || before == "." && after == "." && p.mentions[key])
}

func isHeader(second string) bool { return second == "DIVISION" || second == "SECTION" }
