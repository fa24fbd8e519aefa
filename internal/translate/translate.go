// Package translate is the precompiler. It turns the locking statements of
// CICS, IDMS and CODASYL programs into calls of the library, and leaves the
// rest of the source as it is.
package translate

import (
	"errors"
	"fmt"
	"strings"

	"github.com/legacylock/legacylock/include"
	"github.com/legacylock/legacylock/internal/resource"
	"github.com/legacylock/legacylock/internal/translate/source"
)

// Options controls a translation.
type Options struct {
	source.Options
	// Dialect, if set, overrides what each program shows of its database.
	Dialect Dialect
	// DataLayer names the program that commits and undoes changes to the user's own store.
	DataLayer string
}

// Check reports an option that is not valid.
func (o *Options) Check() error {
	const longestProgramName = 31
	o.Dialect = Dialect(strings.ToLower(string(o.Dialect)))
	switch name := o.DataLayer; {
	case len(name) > longestProgramName || resource.Printable(name) != name || strings.ContainsAny(name, ` "'/\`):
		return fmt.Errorf("--data-layer %q is not a program's name; give its PROGRAM-ID, of up to %d characters", name, longestProgramName)
	case o.Dialect != NoDialect && o.Dialect != IDMS && o.Dialect != CODASYL:
		return fmt.Errorf("--dialect %q is not known; give idms or codasyl", o.Dialect)
	case o.TabWidth < 0 || o.TabWidth > 12:
		return fmt.Errorf("the tab width is %d; cobc takes 1 to 12", o.TabWidth)
	case o.TextColumn != 0 && (o.TextColumn < 72 || o.TextColumn > 255):
		return fmt.Errorf("the text column is %d; cobc takes 72 to 255", o.TextColumn)
	}
	return nil
}

// Diagnostic is an error or a warning.
type Diagnostic struct {
	At      source.Position
	IsError bool
	Text    string
}

// String returns the diagnostic in a compiler's form. It is safe to print.
func (d Diagnostic) String() string {
	severity := "warning"
	if d.IsError {
		severity = "error"
	}
	return resource.Printable(fmt.Sprintf("%s: %s: %s", d.At, severity, d.Text))
}

// Result is a translation. If it failed, it has only diagnostics.
type Result struct {
	Text []byte
	// Origins says which of the user's lines each line of Text stands for. It
	// is nil if the source needed no change.
	Origins     []source.Position
	Diagnostics []Diagnostic
}

// ErrSource is returned if any of the diagnostics is an error.
var ErrSource = errors.New("the source has errors")

// maxErrors ends a translation whose further errors nobody would read.
const maxErrors = 50

// File translates a file.
func File(path string, options Options) (Result, error) {
	text, err := source.ReadFile(path)
	if err != nil {
		return unreadable(err)
	}
	return Text(path, text, options)
}

func unreadable(err error) (Result, error) {
	if fault, ok := errors.AsType[*source.Error](err); ok {
		return Result{Diagnostics: []Diagnostic{{fault.At, true, fault.Cause}}}, ErrSource
	}
	return Result{}, err
}

// Text translates text, whose diagnostics name path.
func Text(path, text string, options Options) (Result, error) {
	if err := options.Check(); err != nil {
		return Result{}, err
	}
	options.Builtin = include.Copybooks
	unit, err := source.Read(path, text, options.Options)
	if err != nil {
		return unreadable(err)
	}
	t := &translation{options: options, tokens: unit.Tokens}
	for _, name := range unit.Missing {
		t.warn(name, "copybook "+name.Value()+" is not found, so its statements are not translated; give its folder with -I")
	}
	programs := t.outline()
	t.prefix = freePrefix(programs)
	for _, p := range programs {
		p.translate()
	}
	if t.errors > 0 {
		return Result{Diagnostics: t.diagnostics}, ErrSource
	}
	out, origins := unit.Render()
	return Result{out, origins, t.diagnostics}, nil
}

// translation is what the programs of one source share.
type translation struct {
	options Options
	tokens  []source.Token
	// prefix begins every name that the translator makes up.
	prefix           string
	diagnostics      []Diagnostic
	errors           int
	warnedOfOwnStore bool
}

func (t *translation) warn(at source.Token, text string) {
	t.diagnostics = append(t.diagnostics, Diagnostic{at.Position(), false, text})
}

func (p *program) translate() {
	p.chooseDialect()
	p.translateEntries()
	p.translateProcedure()
	p.declare()
}

// tellDataLayer lets the user's store end its transaction while the locks still guard it.
func (p *program) tellDataLayer(e *source.Edit, at source.Token, verb string) {
	switch layer := p.options.DataLayer; {
	case layer == "" && !p.warnedOfOwnStore:
		p.warnedOfOwnStore = true
		p.warn(at, at.Key+" frees locks, but commits and undoes nothing in your own files or database; name a program that does with --data-layer")
	case layer != "" && !strings.EqualFold(layer, p.name):
		// A contained program shares RETURN-CODE, so RETURNING would not protect it.
		e.Add("MOVE", source.Quote(verb), "TO", p.field("VERB"))
		e.Add("MOVE RETURN-CODE TO", p.field("RESULT"))
		e.Add("CALL", source.Quote(layer), "USING", p.field("VERB"), "END-CALL")
		e.Add("MOVE", p.field("RESULT"), "TO RETURN-CODE")
	}
}
