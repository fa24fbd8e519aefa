// Package source reads COBOL text as GnuCOBOL does, copybooks included, and
// writes it back with edits. It knows no statement but COPY and REPLACE.
package source

import (
	"fmt"
	"io"
	"io/fs"
	"os"
	"sort"
	"strings"
)

// MaxSize limits a source together with all that it copies.
const MaxSize = 64 << 20

// Format is a reference format.
type Format int

// The formats. A directive in the source overrides any of them.
const (
	Detect Format = iota
	Fixed
	Free
	// variable is fixed format with no right margin.
	variable
)

var formatNames = []string{Fixed: "FIXED", Free: "FREE", variable: "VARIABLE"}

func (f Format) directive() string { return "       >>SOURCE FORMAT IS " + formatNames[f] }

// Options says how text is read. Each has its like among cobc's flags.
type Options struct {
	Format         Format
	TabWidth       int // 0 for 8
	TextColumn     int // the last column of fixed-format code; 0 for 72
	DebuggingLines bool
	StarComments   bool // * or / in column 1 begins a comment
	// Include lists the folders of copybooks, after the working folder.
	Include    []string
	Extensions []string
	// FoldCopy, if set, changes a copybook's name before it is looked for.
	FoldCopy func(string) string
	// Builtin holds the copybooks that need no folder.
	Builtin fs.FS
	// LineMarks adds directives that make cobc count each line as the user's
	// own, for the messages of a running program and for a debugger.
	LineMarks bool
}

// Position is a place in the user's own files. Columns count bytes from 1.
type Position struct {
	Path         string
	Line, Column int
}

func (p Position) String() string { return fmt.Sprintf("%s:%d:%d", p.Path, p.Line, p.Column) }

// Error is a fault at a position.
type Error struct {
	At    Position
	Cause string
}

func (e *Error) Error() string { return e.At.String() + ": " + e.Cause }

// file is one reading of a file: a copybook that is copied twice has two.
type file struct {
	path  string
	text  string
	lines []line
	// origins is set if the text is not the user's own, because REPLACING changed it.
	origins []Position
	// joined holds, by their offsets, the tokens whose text is not a slice of the file's.
	joined map[int32][]byte
	// formatAtEnd is what the file's directives leave in force.
	formatAtEnd Format
	builtin     bool
	edits       []*Edit
}

// line holds offsets into the text: start <= code <= codeEnd <= margin <= end.
// A floating comment lies between codeEnd and margin, and the line's ending
// follows end.
type line struct {
	start, code, codeEnd, margin, end int32
	isCode, continues                 bool
	// inClause is set if the line completes a PICTURE or a FUNCTION, where cobc reads no mark.
	inClause bool
	// endsCopy is set if a COPY statement ends on the line.
	endsCopy bool
	format   Format
}

func (f *file) lineAt(offset int32) int {
	return max(0, sort.Search(len(f.lines), func(i int) bool { return f.lines[i].start > offset })-1)
}

func (f *file) origin(n int) Position {
	if n < len(f.origins) {
		return f.origins[n]
	}
	return Position{f.path, n + 1, 1}
}

func (f *file) position(offset int32) Position {
	n := f.lineAt(offset)
	at := f.origin(n)
	at.Column = int(offset-f.lines[n].start) + 1
	return at
}

// ReadFile returns a file's text, or enough of it to show that it is too large.
func ReadFile(path string) (string, error) {
	in, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer in.Close()
	var text strings.Builder
	if info, err := in.Stat(); err == nil && info.Size() > MaxSize {
		return "", tooLarge(Position{path, 1, 1})
	} else if err == nil {
		text.Grow(int(info.Size()))
	}
	_, err = io.Copy(&text, io.LimitReader(in, MaxSize+1))
	return text.String(), err
}

func tooLarge(at Position) error {
	return &Error{at, "the source is over the limit of 64 MB, copybooks included; split it into smaller programs"}
}
