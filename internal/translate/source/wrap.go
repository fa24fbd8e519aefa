package source

import "strings"

// lastColumn bounds new code in every format, so that it reads the same in each.
const lastColumn = 72

// wrap writes text over as many lines as it needs. Its leading blanks add to the indent.
func (w *writer) wrap(text string, indent int, format Format, origin Position) {
	w.mark(origin, format)
	trimmed := strings.TrimLeft(text, " ")
	indent, text = indent+len(text)-len(trimmed), strings.TrimRight(trimmed, " ")
	for hanging := indent + 4; text != ""; indent = hanging {
		end := breakAt(text, lastColumn-indent)
		indent = max(min(indent, lastColumn-end), min(indent, areaBColumn-1))
		if indent+end > lastColumn && format == Fixed {
			w.continueWord(text[:end], origin)
		} else {
			w.writeLine(strings.Repeat(" ", indent)+text[:end], origin)
		}
		text = strings.TrimLeft(text[end:], " ")
	}
}

// quoting follows the literals in a text: it is the open quote, or 0.
type quoting byte

func (q quoting) after(b byte) quoting {
	switch {
	case q == 0 && isQuote(b):
		return quoting(b)
	case byte(q) == b:
		return 0
	}
	return q
}

// breakAt returns the length of the words that fit in room, or of the first if none does.
func breakAt(text string, room int) (end int) {
	if len(text) <= room {
		return len(text)
	}
	var q quoting
	for i := range len(text) {
		if i > room && end > 0 {
			return end
		}
		if q = q.after(text[i]); q == 0 && text[i] == ' ' && text[i-1] != ' ' {
			end = i
		}
	}
	if end == 0 {
		return len(text)
	}
	return end
}

// continueWord writes a literal or word that is longer than area B. Each line
// but the last ends at the margin, since blanks up to it would join a literal.
func (w *writer) continueWord(text string, origin Position) {
	const room = lastColumn - areaBColumn
	var q quoting
	lead, reopen := "       ", ""
	for len(text) > room {
		cut, at, state := room, q, q
		for i := range room {
			// A break next to a closing quote would read as a doubled one.
			if state = state.after(text[i]); !isQuote(text[i+1]) && (state != 0 || !isQuote(text[i])) {
				cut, at = i+1, state
			}
		}
		part := reopen + text[:cut]
		w.writeLine(lead+strings.Repeat(" ", w.TextColumn-len(lead)-len(part))+part, origin)
		if lead, reopen, text, q = "      -", "", text[cut:], at; q != 0 {
			reopen = string(rune(q))
		}
	}
	w.writeLine(lead+"    "+reopen+text, origin)
}
