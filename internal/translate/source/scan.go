package source

import (
	"cmp"
	"slices"
	"strings"
)

const (
	indicatorColumn = 7
	areaBColumn     = 12
	// longestLine is all that cobc reads of a line.
	longestLine = 512
)

// mode is what one file's text passes on to the copybooks in it.
type mode struct {
	format    Format
	debugging bool
}

type scanner struct {
	*Options
	mode
	file   *file
	tokens []Token
	// previous is the last line of code.
	previous line
	// The comment entries of the identification division are prose.
	identification, commentEntry bool
}

// scan divides a file into lines and tokens. No text is an error to it: what
// is wrong outside a translated statement is cobc's to report.
func (o *Options) scan(f *file, m mode) []Token {
	s := scanner{Options: o, mode: m, file: f, tokens: make([]Token, 0, len(f.text)/8)}
	f.lines = make([]line, 0, strings.Count(f.text, "\n")+1)
	start := len(f.text) - len(strings.TrimPrefix(f.text, byteOrderMark))
	for raw := range strings.Lines(f.text[start:]) {
		l := s.layOut(start, strings.TrimSuffix(strings.TrimSuffix(raw, "\n"), "\r"))
		if l.isCode {
			s.scanLine(&l)
			s.previous = l
		}
		f.lines = append(f.lines, l)
		start += len(raw)
	}
	f.formatAtEnd = s.format
	return s.tokens
}

// layOut finds a line's areas, and obeys it if it is a directive.
func (s *scanner) layOut(start int, raw string) line {
	code, margin, indicator := 0, len(raw), byte(' ')
	if s.format != Free {
		if code = s.offsetOf(raw, indicatorColumn); code < len(raw) && !strings.ContainsRune("\t$>", rune(raw[code])) {
			indicator = raw[code]
			code++
		}
		if s.format != variable {
			margin = max(code, s.offsetOf(raw, s.TextColumn+1))
		}
		if s.StarComments && raw != "" && (raw[0] == '*' || raw[0] == '/') {
			indicator = '*'
		}
	}
	text := strings.Trim(raw[code:margin], " \t")
	if len(text) > 3 && upper(text[:4]) == ">>D " && indicator == ' ' {
		code, indicator, text = code+strings.Index(raw[code:], ">>")+3, 'D', text[4:]
	}
	l := line{start: int32(start), code: int32(start + code), codeEnd: int32(start + margin), margin: int32(start + margin),
		end: int32(start + len(raw)), continues: indicator == '-', format: s.format}
	switch {
	case indicator != ' ' && indicator != '-' && (indicator|0x20 != 'd' || !s.debugging), text == "":
	case !l.continues && isDirective(text):
		s.format = cmp.Or(formatDirective(text), s.format)
	case s.commentEntry && s.format != Free && s.width(raw[:code+strings.Index(raw[code:], text)]) >= areaBColumn-1:
	case len(text) <= len("EJECT.") && slices.Contains(listingWords, upper(strings.TrimSuffix(text, "."))):
	default:
		l.isCode, s.commentEntry = !strings.HasPrefix(text, "*>"), false
	}
	return l
}

// isDirective tells a directive from a picture that begins with a dollar sign.
func isDirective(text string) bool {
	if text[0] != '$' {
		return strings.HasPrefix(text, ">>")
	}
	return slices.Contains(dollarDirectives, upper(text[:wordEnd(text, 0)]))
}

var (
	dollarDirectives = []string{"$SET", "$IF", "$ELIF", "$ELSE", "$END", "$END-IF", "$DISPLAY"}
	listingWords     = []string{"EJECT", "SKIP1", "SKIP2", "SKIP3"}
	commentEntries   = []string{"AUTHOR", "INSTALLATION", "DATE-WRITTEN", "DATE-MODIFIED", "DATE-COMPILED", "SECURITY", "REMARKS"}
	literalPrefix    = []string{"X", "N", "Z", "B", "H", "L", "NX", "BX", "NC"}
)

func (s *scanner) scanLine(l *line) {
	text, i, glued := s.file.text[:l.codeEnd], int(l.code), false
	if len(s.tokens) > 0 {
		l.inClause = slices.Contains([]string{"PIC", "PICTURE", "IS", "FUNCTION"}, s.tokens[len(s.tokens)-1].Key)
		if l.continues {
			i, glued = s.resume(l), true
		}
	}
	for i < len(text) && !s.commentEntry {
		b, end, kind := text[i], i+1, Symbol
		beforeDigit := end < len(text) && isDigit(text[end])
		switch {
		case b <= ' ', b == ';', b == ',' && (!beforeDigit || !glued || !isDigit(text[i-1])):
			i, glued = end, false
			continue
		case strings.HasPrefix(text[i:], "*>"):
			l.codeEnd = int32(i)
			return
		case isQuote(b):
			end, kind = literalEnd(text, end, b)
		case inWord(b):
			end, kind = wordEnd(text, i), Word
			if end < len(text) && isQuote(text[end]) && slices.Contains(literalPrefix, upper(text[i:end])) {
				end, kind = literalEnd(text, end+1, text[end])
			}
		case b == '.' && !beforeDigit:
			kind = Period
		case strings.HasPrefix(text[i:], "=="):
			end++
		}
		s.add(l, Token{file: s.file, start: int32(i), end: int32(end), Kind: kind, Glued: glued})
		i, glued = end, true
	}
}

func wordEnd(text string, i int) int {
	for i < len(text) && inWord(text[i]) {
		i++
	}
	return i
}

func literalEnd(text string, i int, quote byte) (int, Kind) {
	for ; i < len(text); i++ {
		if text[i] == quote {
			if i++; i == len(text) || text[i] != quote {
				return i, Literal
			}
		}
	}
	return len(text), Unclosed
}

func (s *scanner) add(l *line, t Token) {
	text := s.file.text[t.start:t.end]
	if t.Kind != Literal && t.Kind != Unclosed {
		t.Key = upper(text)
	} else if strings.Contains(text, "\t") && t.start-l.start < longestLine {
		s.setText(t, s.expand(nil, l, int(t.start), int(t.end)))
	}
	var before string
	if len(s.tokens) > 0 {
		before = s.tokens[len(s.tokens)-1].Key
	}
	switch {
	case t.Key == "PROGRAM-ID", t.Key == "FUNCTION-ID":
		s.identification = true
	case t.Key == "DIVISION":
		s.identification = before == "IDENTIFICATION" || before == "ID"
	case t.Key == "MODE" && before == "DEBUGGING":
		s.debugging = true
	case s.identification && slices.Contains(commentEntries, t.Key):
		if s.commentEntry = strings.TrimSpace(s.file.text[l.code:t.start]) == ""; s.commentEntry {
			return
		}
	}
	s.tokens = append(s.tokens, t)
}

// expand appends part of a line with its tabs as blanks, which is how cobc
// reads them even in a literal.
func (s *scanner) expand(out []byte, l *line, from, to int) []byte {
	width := s.width(s.file.text[l.start:from])
	for _, b := range []byte(s.file.text[from:to]) {
		next := s.advance(width, b)
		if b == '\t' {
			b = ' '
		}
		for ; width < next; width++ {
			out = append(out, b)
		}
	}
	return out
}

func (s *scanner) setText(t Token, text []byte) {
	if s.file.joined == nil {
		s.file.joined = map[int32][]byte{}
	}
	s.file.joined[t.start] = text
}

// resume adds the start of a continuation line to the last token, and returns
// where the line's other tokens begin.
func (s *scanner) resume(l *line) int {
	text, last := s.file.text[:l.codeEnd], &s.tokens[len(s.tokens)-1]
	from := len(text) - len(strings.TrimLeft(text[l.code:], " \t"))
	joined, found := s.file.joined[last.start]
	if !found {
		joined = []byte(last.Text())
	}
	var end int
	switch quote := text[from]; {
	case last.Kind == Word && inWord(quote):
		end = wordEnd(text, from)
	case last.Kind == Unclosed && quote == joined[slices.IndexFunc(joined, isQuote)]:
		// A short line counts as filled with blanks to the margin.
		filled := s.width(s.file.text[s.previous.start:s.previous.margin])
		joined = append(joined, strings.Repeat(" ", max(0, s.TextColumn-filled))...)
		from++
		end, last.Kind = literalEnd(text, from, quote)
	case last.Kind == Literal && quote == joined[len(joined)-1] && strings.HasPrefix(text[from+1:], text[from:from+1]):
		// The margin fell between the two quotes that stand for one.
		from++
		end, last.Kind = literalEnd(text, from+1, quote)
	default:
		return from
	}
	joined, last.end = s.expand(joined, l, from, end), int32(end)
	if s.setText(*last, joined); last.Kind == Word && len(joined) < longestLine {
		last.Key = upper(string(joined))
	}
	return end
}
