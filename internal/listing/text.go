package listing

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
)

// Screen says what the text is written to. The zero value is a file.
type Screen struct {
	Colour bool
	// Lines and Columns cut the listing to fit, unless they are 0.
	Lines, Columns int
}

// The columns.
const (
	programColumn = iota
	hostColumn
	pidColumn
	terminalColumn
	taskColumn
	ageColumn
	stateColumn
	modeColumn
	resourceColumn
	columnCount
)

type cells [columnCount]string

const (
	// maxDepth keeps a long chain of waits from pushing every line off the screen.
	maxDepth = 12
	gap      = 2

	bold, red, yellow, plain = "\x1b[1m", "\x1b[1;31m", "\x1b[33m", "\x1b[m"
)

// table lays out rows in columns without keeping them.
type table struct {
	*Listing
	Screen
	parties map[lock.Party]*cells
	widths  [columnCount]int
	hosts   bool
	line    []byte
}

// WriteText writes a table in which each wait is under the lock that blocks it.
func (l *Listing) WriteText(w io.Writer, screen Screen) error {
	t := &table{Listing: l, Screen: screen, parties: map[lock.Party]*cells{}}
	heading := cells{"PROGRAM", "HOST", "PID", "TERMINAL", "TASK", "AGE", "STATE", "MODE", "RESOURCE"}
	t.widen(&heading)
	count := 0
	for r := range l.rows(l.quiet.unordered) {
		c := t.cellsOf(r)
		t.widen(&c)
		t.hosts = t.hosts || r.Party.Host != ""
		count++
	}

	out := bufio.NewWriterSize(w, 64<<10)
	_, _ = out.Write(t.format(&heading, bold))
	written := 0
	for r := range l.rows(l.quiet.ordered) {
		// The heading takes a line, and so does the count of what is left out.
		if screen.Lines > 0 && count > screen.Lines-1 && written >= screen.Lines-2 {
			_, _ = fmt.Fprintf(out, "... and %d more\n", count-written)
			break
		}
		c := t.cellsOf(r)
		c[resourceColumn] = describe(r.Entry)
		if _, err := out.Write(t.format(&c, colourOf(r))); err != nil {
			return err
		}
		written++
	}
	return out.Flush()
}

func colourOf(r row) string {
	switch {
	case r.cause:
		return red
	case r.Claim.Waiting():
		return yellow
	default:
		return ""
	}
}

// cellsOf fills every cell but the last, whose width does not matter.
func (t *table) cellsOf(r row) cells {
	party := t.parties[r.Party]
	if party == nil {
		party = partyCells(r.Party)
		t.parties[r.Party] = party
	}
	c := *party
	if r.depth > 0 {
		c[programColumn] = strings.Repeat("  ", min(r.depth, maxDepth)-1) + `\_ ` + c[programColumn]
	}
	c[ageColumn], c[stateColumn], c[modeColumn] = ageWords(Age(r.Entry, t.now)), stateOf(r.Entry), modeWords(r.Resource.Kind, r.Claim.Mode)
	return c
}

func partyCells(p lock.Party) *cells {
	c := cells{programColumn: p.Program, hostColumn: p.Host, terminalColumn: p.Terminal.String()}
	if p.Task == 0 {
		c[programColumn] = "(terminal)"
	} else {
		c[pidColumn], c[taskColumn] = strconv.Itoa(p.Process), strconv.FormatUint(uint64(p.Task), 10)
	}
	for i := range c[:ageColumn] {
		c[i] = cmp.Or(resource.Printable(c[i]), "-")
	}
	return &c
}

func (t *table) widen(c *cells) {
	for i, cell := range c[:resourceColumn] {
		if len(cell) > t.widths[i] {
			t.widths[i] = max(t.widths[i], utf8.RuneCountInString(cell))
		}
	}
}

func (t *table) format(c *cells, colour string) []byte {
	line := t.line[:0]
	for i, cell := range c[:resourceColumn] {
		if i != hostColumn || t.hosts {
			line = append(line, cell...)
			for range t.widths[i] + gap - utf8.RuneCountInString(cell) {
				line = append(line, ' ')
			}
		}
	}
	line = append(line, c[resourceColumn]...)
	if t.Columns > 0 && utf8.RuneCount(line) > t.Columns {
		line = []byte(string([]rune(string(line))[:t.Columns-1]) + ">")
	}
	if t.Colour && colour != "" {
		line = []byte(colour + string(line) + plain)
	}
	line = append(line, '\n')
	t.line = line
	return line
}
