package source

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Unit is a source with its copybooks.
type Unit struct {
	// Tokens has each copybook's tokens in place of its COPY statement, and no
	// REPLACE statement. COPY IDMS names no file, and stays.
	Tokens []Token
	// Missing has the name of each copybook that was not found.
	Missing []Token

	options Options
	main    *file
	size    int
	// open is the files that are being read, outermost first.
	open []*copybook
	// found has each copybook that has been looked for, by its names.
	found map[string]*copybook
}

type copybook struct {
	path, text string
	// info is nil for a built-in copybook.
	info fs.FileInfo
}

// copyCost counts towards MaxSize for each COPY, so that small copybooks which
// copy each other many times over are refused as quickly as one large file.
const copyCost = 1024

// Read scans text, which came from path.
func Read(path, text string, options Options) (*Unit, error) {
	options.TabWidth, options.TextColumn = cmp.Or(options.TabWidth, 8), cmp.Or(options.TextColumn, 72)
	u := &Unit{options: options, main: &file{path: path, text: text}, size: len(text)}
	if u.size > MaxSize {
		return nil, tooLarge(Position{path, 1, 1})
	}
	if err := checkEncoding(path, text); err != nil {
		return nil, err
	}
	info, _ := os.Stat(path)
	u.open, u.found = []*copybook{{path, text, info}}, map[string]*copybook{}
	m := mode{cmp.Or(options.Format, Fixed), options.DebuggingLines}
	if options.Format == Detect && options.looksFree(text) {
		m.format = Free
	}
	tokens := options.scan(u.main, m)
	if !slices.ContainsFunc(tokens, func(t Token) bool { return t.Key == "COPY" || t.Key == "REPLACE" }) {
		u.Tokens = tokens
		return u, nil
	}
	u.Tokens = make([]Token, 0, len(tokens))
	return u, u.expand(tokens, m, nil)
}

// expand appends a file's tokens to the unit's.
func (u *Unit) expand(tokens []Token, m mode, outer []replacement) error {
	for i := 0; i < len(tokens); i++ {
		t := tokens[i]
		m.debugging = m.debugging || t.Key == "MODE" && i > 0 && tokens[i-1].Key == "DEBUGGING"
		length := directiveLength(tokens[i:])
		if length == 0 {
			u.Tokens = append(u.Tokens, t)
			continue
		}
		if t.Key == "COPY" {
			l := &t.file.lines[t.file.lineAt(tokens[i+length-1].start)]
			m.format, l.endsCopy = l.format, true
			if err := u.copy(tokens[i:i+length], m, outer); err != nil {
				return err
			}
		}
		i += length - 1
	}
	return nil
}

// directiveLength counts the tokens of the COPY or REPLACE statement that
// tokens begin with, if they do. One with no full stop takes them all.
func directiveLength(tokens []Token) int {
	if len(tokens) < 3 {
		return 0
	}
	switch next := tokens[1].Key; tokens[0].Key {
	case "COPY":
		if next == "IDMS" && tokens[2].Kind == Word && !slices.Contains([]string{"OF", "IN", "REPLACING", "SUPPRESS"}, tokens[2].Key) {
			return 0
		}
	case "REPLACE":
		if !slices.Contains([]string{"==", "ALSO", "LEADING", "TRAILING", "LAST", "OFF"}, next) {
			return 0
		}
	default:
		return 0
	}
	pseudoText := false
	for i, t := range tokens {
		if t.Key == "==" {
			pseudoText = !pseudoText
		} else if t.Kind == Period && !pseudoText && (i+1 == len(tokens) || !tokens[i+1].Glued) {
			return i + 1
		}
	}
	return len(tokens)
}

// fileName takes a name, which may have dots and slashes in it.
func fileName(tokens []Token) (name string, rest []Token) {
	for i, t := range tokens {
		if i > 0 && !t.Glued {
			return name, tokens[i:]
		}
		name += t.Value()
		if len(name) > longestLine {
			break
		}
	}
	return name, nil
}

func (u *Unit) copy(statement []Token, m mode, outer []replacement) error {
	first, last := statement[0], statement[len(statement)-1]
	name, rest := fileName(statement[1 : len(statement)-1])
	names := []string{name}
	if len(rest) > 1 && (rest[0].Key == "OF" || rest[0].Key == "IN") {
		var library string
		library, rest = fileName(rest[1:])
		names = []string{filepath.Join(library, name), name}
	}
	found, err := u.find(names)
	if err != nil {
		if _, placed := errors.AsType[*Error](err); !placed {
			err = &Error{first.Position(), "the copybook cannot be read: " + err.Error()}
		}
		return err
	}
	if found == nil {
		u.Missing = append(u.Missing, statement[1])
		return nil
	}
	if last.Kind != Period {
		return &Error{first.Position(), "COPY has no full stop at its end"}
	}
	if err := u.admit(first.Position(), found); err != nil {
		return err
	}
	defer func() { u.open = u.open[:len(u.open)-1] }()
	replacements, err := readReplacing(rest)
	if err != nil {
		return err
	}
	replacements = append(replacements, outer...)
	book := &file{path: found.path, text: found.text, builtin: found.info == nil}
	tokens := u.options.scan(book, m)
	if replace(tokens, replacements) {
		added, _ := book.additions()
		if u.size += added; u.size > MaxSize {
			return tooLarge(first.Position())
		}
		text, origins := u.options.render(book, false)
		book = &file{path: book.path, text: string(text), origins: origins, builtin: book.builtin}
		tokens = u.options.scan(book, m)
	}
	edit := Replace(first, last)
	edit.copybook, edit.inheritsReplacing = book, len(outer) > 0
	return u.expand(tokens, m, replacements)
}

// admit adds a copybook to the open files, unless that would never end.
func (u *Unit) admit(at Position, book *copybook) error {
	if n := slices.IndexFunc(u.open, func(o *copybook) bool { return os.SameFile(o.info, book.info) }); n >= 0 {
		var cycle string
		for _, o := range u.open[n:] {
			cycle += o.path + " copies "
		}
		return &Error{at, fmt.Sprintf("copybook cycle: %s%s; remove one of these COPY statements", cycle, book.path)}
	}
	if u.size += len(book.text) + copyCost; u.size > MaxSize {
		return tooLarge(at)
	}
	if err := checkEncoding(book.path, book.text); err != nil {
		return err
	}
	u.open = append(u.open, book)
	return nil
}

func (u *Unit) find(names []string) (book *copybook, err error) {
	book, known := u.found[names[0]]
	if !known {
		book, err = u.options.search(names)
		u.found[names[0]] = book
	}
	return book, err
}

// search looks where cobc does, and then among the built-in copybooks.
func (o *Options) search(names []string) (*copybook, error) {
	extensions := append([]string{"", ".CPY", ".CBL", ".COB", ".cpy", ".cbl", ".cob"}, o.Extensions...)
	for _, name := range names {
		if o.FoldCopy != nil {
			name = o.FoldCopy(name)
		}
		for _, folder := range append([]string{""}, o.Include...) {
			for _, extension := range extensions {
				path := filepath.Join(folder, name+extension)
				if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
					text, err := ReadFile(path)
					return &copybook{path, text, info}, err
				}
			}
		}
	}
	if o.Builtin != nil {
		name := strings.TrimSuffix(upper(names[len(names)-1]), ".CPY") + ".cpy"
		if text, err := fs.ReadFile(o.Builtin, name); err == nil {
			return &copybook{path: name, text: string(text)}, nil
		}
	}
	return nil, nil
}
