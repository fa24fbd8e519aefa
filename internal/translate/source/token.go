package source

import "strings"

// Kind is the class of a token.
type Kind uint8

// The kinds. Commas and semicolons are separators, like blanks.
const (
	End Kind = iota // past the last token
	Word
	Literal
	Unclosed // a literal with no closing quote
	Period
	Symbol
)

// Token is a text word.
type Token struct {
	// Key is the text in upper case. A literal has none, so it never matches a keyword.
	Key        string
	file       *file
	start, end int32
	Kind       Kind
	// Glued is set if no separator comes before the token.
	Glued bool
}

// Text returns the token as it was written, its continuations joined.
func (t Token) Text() string {
	if t.file == nil {
		return ""
	}
	if joined, found := t.file.joined[t.start]; found {
		return string(joined)
	}
	return t.file.text[t.start:t.end]
}

// Position returns where the token begins.
func (t Token) Position() Position { return t.file.position(t.start) }

// SameFile reports whether no COPY separates two tokens' texts.
func (t Token) SameFile(other Token) bool { return t.file == other.file }

// Value returns a plain literal's characters, or any other token's text.
func (t Token) Value() string {
	text := t.Text()
	if t.Kind != Literal || !isQuote(text[0]) {
		return text
	}
	return strings.ReplaceAll(text[1:len(text)-1], text[:1]+text[:1], text[:1])
}

// Join returns the tokens as text on one line.
func Join(tokens []Token) string {
	var text strings.Builder
	for i, t := range tokens {
		if i > 0 && !t.Glued {
			text.WriteByte(' ')
		}
		text.WriteString(t.Text())
	}
	return text.String()
}

// Quote returns text as a literal.
func Quote(text string) string { return `"` + strings.ReplaceAll(text, `"`, `""`) + `"` }

// upper changes only ASCII, since the other bytes have no known encoding.
func upper(text string) string {
	for i := range len(text) {
		if isLower(text[i]) {
			out := []byte(text)
			for ; i < len(out); i++ {
				if isLower(out[i]) {
					out[i] -= 'a' - 'A'
				}
			}
			return string(out)
		}
	}
	return text
}

func isLower(b byte) bool { return 'a' <= b && b <= 'z' }
func isDigit(b byte) bool { return '0' <= b && b <= '9' }
func isQuote(b byte) bool { return b == '"' || b == '\'' }

func inWord(b byte) bool {
	return 'A' <= b && b <= 'Z' || isLower(b) || isDigit(b) || b == '-' || b == '_' || b == '$' || b == '#' || b == '@' || b >= 0x80
}
