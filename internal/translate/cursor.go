package translate

import (
	"slices"
	"strconv"
	"strings"

	"github.com/legacylock/legacylock/internal/translate/source"
)

// cursor is the place that a program's translation has reached. A method that
// meets a fault reports it and goes on, and only a statement's first fault is
// kept, so the code of a statement reads like its syntax diagram.
type cursor struct {
	at, limit int
	// first is the index of the statement's first token.
	first  int
	failed bool
}

func (p *program) beginStatement() { p.first, p.failed = p.at, false }

func (p *program) rest() []source.Token { return p.tokens[p.at:p.limit] }

// key returns the key of the token that is ahead tokens from the cursor.
func (p *program) key(ahead int) string { return keyAt(p.tokens[:p.limit], p.at+ahead) }

func (p *program) peek() source.Token {
	if p.at >= p.limit {
		return source.Token{}
	}
	return p.tokens[p.at]
}

func (p *program) next() source.Token {
	t := p.peek()
	p.at = min(p.at+1, p.limit)
	return t
}

// accept takes a series of words if they all come next.
func (p *program) accept(keys ...string) bool {
	for i, key := range keys {
		if p.key(i) != key {
			return false
		}
	}
	p.at += len(keys)
	return true
}

// acceptOne takes and returns whichever of the words comes next.
func (p *program) acceptOne(keys ...string) string {
	if !slices.Contains(keys, p.key(0)) {
		return ""
	}
	return p.next().Key
}

// expect is acceptOne for a word that must be there.
func (p *program) expect(keys ...string) string {
	key := p.acceptOne(keys...)
	if key == "" {
		p.expected(oneOf(keys))
	}
	return key
}

func oneOf(words []string) string {
	last := len(words) - 1
	if last == 0 {
		return words[0]
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}

func (p *program) expected(what string) {
	found := brief(p.peek().Text())
	switch p.peek().Kind {
	case source.End:
		found = "the end of the program"
	case source.Period:
		found = "a full stop"
	case source.Unclosed:
		found = "a literal with no closing quote"
	}
	p.fail(p.peek(), p.tokens[p.first].Key+": expected "+what+", but found "+found)
}

func brief(text string) string {
	if len(text) > 40 {
		return text[:37] + "..."
	}
	return text
}

func (p *program) fail(at source.Token, cause string) {
	if at.Kind == source.End {
		at = p.tokens[p.first]
	}
	if !p.failed && p.errors < maxErrors {
		p.errors++
		p.diagnostics = append(p.diagnostics, Diagnostic{at.Position(), true, cause})
	}
	p.failed = true
}

// replaceStatement removes the tokens that have been taken since the statement began.
func (p *program) replaceStatement() *source.Edit { return p.replace(p.first, p.at) }

func (p *program) replace(from, to int) *source.Edit {
	first := p.tokens[from]
	if slices.ContainsFunc(p.tokens[from:to], func(t source.Token) bool { return !t.SameFile(first) }) {
		p.fail(first, "the statement is partly in a copybook; put all of it in one file")
		return source.Before(first)
	}
	return source.Replace(first, p.tokens[to-1])
}

// leave warns of a statement that is not the translator's.
func (p *program) leave(what string) {
	p.warn(p.tokens[p.first], what+" is not translated; it stays for another precompiler or your data layer")
}

// isName reports whether a word comes next that cannot begin the next statement or phrase.
func (p *program) isName() bool { return p.peek().Kind == source.Word && !p.endsOperands(p.at) }

// schemaName takes the name of a record, set, area, keeplist or subschema.
func (p *program) schemaName(what string, limit int) string {
	t := p.peek()
	if !p.isName() && t.Kind != source.Literal {
		p.expected(what)
		return ""
	}
	if p.next(); len(t.Value()) > limit {
		p.fail(t, brief(t.Value())+" is longer than the "+strconv.Itoa(limit)+" characters of "+what)
	}
	if t.Kind == source.Literal {
		return t.Value()
	}
	return t.Key
}

// operand takes a literal or an identifier.
func (p *program) operand(what string) []source.Token {
	length := 0
	if p.peek().Kind == source.Literal {
		length = 1
	} else if !p.endsOperands(p.at) {
		length = identifierLength(p.rest())
	}
	if length == 0 {
		p.expected(what)
	}
	p.at += length
	return p.tokens[p.at-length : p.at]
}

// bracketed takes an opening bracket and all up to its closing one, and returns what is between.
func (p *program) bracketed() []source.Token {
	length, closed := bracketLength(p.rest())
	open := p.peek()
	p.at += length
	switch {
	case !closed && p.peek().Kind == source.Unclosed:
		p.fail(p.peek(), "the literal has no closing quote")
	case !closed:
		p.fail(open, "the bracket is not closed")
	case length == 2:
		p.fail(open, "the brackets are empty")
	default:
		return p.tokens[p.at-length+1 : p.at-1]
	}
	return nil
}

// bracketLength counts the tokens from an opening bracket to its closing one,
// or to where it is plain that there is none.
func bracketLength(tokens []source.Token) (length int, closed bool) {
	const longest = 1000
	depth := 0
	for i, t := range tokens {
		switch {
		case t.Kind == source.Period, t.Kind == source.Unclosed, t.Key == "END-EXEC", i == longest:
			return i, false
		case t.Key == "(":
			depth++
		case t.Key == ")":
			if depth--; depth == 0 {
				return i + 1, true
			}
		}
	}
	return len(tokens), false
}

// identifierLength counts the tokens of the name that tokens begin with, with
// its qualifiers, subscripts and reference modification.
func identifierLength(tokens []source.Token) int {
	// A name may have a :TAG: in it, for a REPLACE statement to fill.
	inName := func(i int) bool { return i < len(tokens) && (tokens[i].Kind == source.Word || tokens[i].Key == ":") }
	if !inName(0) || isInteger(tokens[0].Key) {
		return 0
	}
	for n := 1; ; {
		switch key := keyAt(tokens, n); {
		case inName(n) && tokens[n].Glued && tokens[n-1].Key != ")":
			n++
		case (key == "OF" || key == "IN") && inName(n+1):
			n += 2
		case key == "(":
			length, closed := bracketLength(tokens[n:])
			if !closed {
				return n
			}
			n += length
		default:
			return n
		}
	}
}

// isField reports whether tokens name a data item, in which a result can be stored.
func (p *program) isField(tokens []source.Token) bool {
	if len(tokens) == 0 || identifierLength(tokens) != len(tokens) {
		return false
	}
	item, _ := p.lookUp(tokens[0].Key)
	return !item.constant && !valueWords[tokens[0].Key]
}

func isInteger(word string) bool {
	word = strings.TrimPrefix(word, "-")
	return word != "" && strings.Trim(word, "0123456789") == ""
}
