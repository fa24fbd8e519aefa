package source

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"
)

type writer struct {
	*Options
	text    []byte
	origins []Position
	newline string
	marks   bool
	// counted is the line that cobc takes the next one for.
	counted Position
}

func (o *Options) render(f *file, marks bool) ([]byte, []Position) {
	size, lines := f.additions()
	w := writer{Options: o, marks: marks, newline: "\n",
		text: make([]byte, 0, len(f.text)+size+lines*2*areaBColumn), origins: make([]Position, 0, len(f.lines)+lines*3/2)}
	if first, _, _ := strings.Cut(f.text, "\n"); strings.HasSuffix(first, "\r") {
		w.newline = "\r\n"
	}
	w.text = append(w.text, f.text[:f.lines[0].start]...)
	w.writeFile(f)
	if !strings.HasSuffix(f.text, "\n") {
		w.text = bytes.TrimSuffix(w.text, []byte(w.newline))
	}
	return w.text, w.origins
}

func (w *writer) writeLine(text string, origin Position) {
	w.text = append(append(w.text, text...), w.newline...)
	w.origins = append(w.origins, origin)
	w.counted.Line++
}

// mark has cobc count the next line as origin. It reads such a mark only at the
// start of a line in free format.
func (w *writer) mark(origin Position, format Format) {
	if origin.Column = 0; !w.marks || origin == w.counted || strings.ContainsAny(origin.Path, "\"\n") || len(origin.Path) > longestLine/2 {
		return
	}
	w.writeLine(Free.directive(), origin)
	w.writeLine(fmt.Sprintf(`#line %d "%s"`, origin.Line-1, origin.Path), origin)
	w.writeLine(format.directive(), origin)
	w.counted = origin
}

// writeOwn writes a line of the file, or what is left of it, with its own ending.
func (w *writer) writeOwn(f *file, n int, text string) {
	l := f.lines[n]
	if l.isCode && !l.continues && !l.inClause {
		w.mark(f.origin(n), l.format)
	}
	if w.counted.Line++; l.endsCopy {
		w.counted = Position{}
	}
	rest := f.text[l.end:]
	w.text = append(append(w.text, text...), cmp.Or(rest[:strings.IndexByte(rest, '\n')+1], w.newline)...)
	w.origins = append(w.origins, f.origin(n))
}

func (w *writer) writeFile(f *file) {
	edits := slices.DeleteFunc(slices.Clone(f.edits), func(e *Edit) bool {
		return e.copybook != nil && !e.inheritsReplacing && !e.copybook.builtin && !e.copybook.edited()
	})
	slices.SortStableFunc(edits, func(a, b *Edit) int { return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(a.end, b.end)) })
	for n, l := range f.lines {
		if l.isCode && len(edits) > 0 && edits[0].start <= l.codeEnd {
			edits = w.writeEdited(f, n, edits)
		} else {
			w.writeOwn(f, n, f.text[l.start:l.end])
		}
	}
}

// piece is a stretch of a line's code, and the edit that follows it.
type piece struct {
	from, to int32
	edit     *Edit
}

// writeEdited writes a line that edits touch, and returns those that go on past it.
func (w *writer) writeEdited(f *file, n int, edits []*Edit) []*Edit {
	l := f.lines[n]
	card := []byte(f.text[l.start:l.end])
	if l.continues && edits[0].start < l.start {
		card[l.code-l.start-1] = ' '
	}
	var pieces []piece
	from := l.code
	for ; len(edits) > 0 && edits[0].start <= l.codeEnd; edits = edits[1:] {
		e := edits[0]
		if e.end > l.codeEnd {
			pieces, from = append(pieces, piece{from, max(from, e.start), nil}), l.codeEnd
			break
		}
		if e.start < l.start || !e.overwrite(card[e.start-l.start:e.end-l.start]) {
			pieces, from = append(pieces, piece{from, max(from, e.start), e}), max(from, e.end)
		}
	}
	pieces = append(pieces, piece{from, l.codeEnd, nil})
	code := func(p piece) []byte { return bytes.TrimSpace(card[p.from-l.start : p.to-l.start]) }

	// A full stop that would be left alone on a line goes with the new code.
	var stopped *Edit
	if last := len(pieces) - 1; last > 0 && string(code(pieces[last])) == "." {
		if e := pieces[last-1].edit; e != nil && len(e.lines) > 0 {
			stopped, pieces[last].from = e, l.codeEnd
		}
	}
	// The sequence number, the comment and columns 73-80 stay with the first code that is left.
	framed := max(0, slices.IndexFunc(pieces, func(p piece) bool { return len(code(p)) > 0 }))
	for i, p := range pieces {
		if i == framed || len(code(p)) > 0 {
			if text := l.isolate(card, p, i == framed); strings.TrimSpace(text) != "" {
				w.writeOwn(f, n, text)
			}
		}
		if p.edit != nil {
			w.writeEdit(p.edit, p.edit == stopped)
		}
	}
	return edits
}

// overwrite puts an edit's text in its tokens' place, if it can go there.
func (e *Edit) overwrite(place []byte) bool {
	if !e.inPlace || len(e.lines[0].text) > len(place) || bytes.IndexByte(place, '\t') >= 0 {
		return false
	}
	blank(place)
	copy(place, e.lines[0].text)
	return true
}

// blank leaves tabs, so that what follows keeps its column.
func blank(text []byte) {
	for i, b := range text {
		if b != '\t' {
			text[i] = ' '
		}
	}
}

// isolate returns a line with no code but the piece. The piece keeps its
// columns, on which a continued literal depends.
func (l line) isolate(card []byte, p piece, framed bool) string {
	from, to, code, codeEnd := p.from-l.start, p.to-l.start, l.code-l.start, l.codeEnd-l.start
	if !framed && from > longestLine {
		return string(card[from:to])
	}
	if !framed {
		card, code, codeEnd = card[:to], 0, to
	}
	card = slices.Clone(card)
	blank(card[code:from])
	blank(card[to:codeEnd])
	if to < codeEnd {
		card = bytes.TrimRight(card, " \t")
	}
	return string(card)
}

func (w *writer) writeEdit(e *Edit, fullStop bool) {
	l := e.file.lines[e.file.lineAt(e.end)]
	if e.copybook != nil {
		w.writeFile(e.copybook)
		if e.copybook.formatAtEnd != l.format {
			w.writeLine(l.format.directive(), e.origin.Position())
		}
		return
	}
	// New code lines up with the old, as far as that leaves it room.
	const deepest = 23
	indent := areaBColumn - 1
	if start := e.file.lines[e.file.lineAt(e.start)].start; e.start < e.end && e.start-start <= deepest {
		indent = min(max(indent, w.width(e.file.text[start:e.start])), deepest)
	}
	for i, added := range e.lines {
		if fullStop && i == len(e.lines)-1 {
			added.text += "."
		}
		if added.areaA {
			w.wrap(added.text, indicatorColumn, l.format, added.origin.Position())
		} else {
			w.wrap(added.text, indent, l.format, added.origin.Position())
		}
	}
}
