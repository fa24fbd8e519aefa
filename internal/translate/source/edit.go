package source

import "strings"

// Edit puts lines of code in place of some tokens, or between two. Lines may
// be added until the unit is rendered. Edits must not overlap.
type Edit struct {
	file       *file
	start, end int32
	lines      []newLine
	// origin is what the compiler's errors in the new lines are blamed on.
	origin  Token
	inPlace bool
	// copybook is set for a COPY statement, which stays unless the copybook is edited.
	copybook          *file
	inheritsReplacing bool
}

type newLine struct {
	text   string
	origin Token
	areaA  bool
}

func newEdit(t Token, start, end int32) *Edit {
	e := &Edit{file: t.file, start: start, end: end, origin: t}
	t.file.edits = append(t.file.edits, e)
	return e
}

// Replace removes the tokens from first to last, which are in one file.
// Comments and sequence numbers among them stay.
func Replace(first, last Token) *Edit { return newEdit(first, first.start, last.end) }

// Before adds lines before a token.
func Before(t Token) *Edit { return newEdit(t, t.start, t.start) }

// After adds lines after a token.
func After(t Token) *Edit { return newEdit(t, t.end, t.end) }

// Blame makes the lines that are added from now on count as t's line.
func (e *Edit) Blame(t Token) *Edit {
	e.origin = t
	return e
}

// Add adds a line in area B, with blanks between its parts. It is wrapped as needed.
func (e *Edit) Add(parts ...string) {
	e.lines = append(e.lines, newLine{text: strings.Join(parts, " "), origin: e.origin})
}

// AddHeader adds a line in area A.
func (e *Edit) AddHeader(parts ...string) {
	e.Add(parts...)
	e.lines[len(e.lines)-1].areaA = true
}

// InPlace gives the edit's whole text, which stays on the tokens' line if it fits.
func (e *Edit) InPlace(text string) {
	e.Add(text)
	e.inPlace = true
}

// edited reports whether the file, or any that it copies, has changed.
func (f *file) edited() bool {
	for _, e := range f.edits {
		if e.copybook == nil || e.copybook.edited() {
			return true
		}
	}
	return false
}

// additions measures the lines that the file's own edits add.
func (f *file) additions() (size, lines int) {
	for _, e := range f.edits {
		lines += len(e.lines)
		for _, l := range e.lines {
			size += len(l.text)
		}
	}
	return size, lines
}

// Render returns the edited text, and where each of its lines came from. An
// edited copybook takes the place of its COPY statement. If nothing was edited
// there are no origins, and the text is the source.
func (u *Unit) Render() (text []byte, origins []Position) {
	if !u.main.edited() {
		return []byte(u.main.text), nil
	}
	return u.options.render(u.main, u.options.LineMarks)
}
