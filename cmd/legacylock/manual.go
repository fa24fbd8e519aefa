package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/alecthomas/kong"
)

// manualVerb writes the man page from the same text as the help, so the two cannot differ.
type manualVerb struct{}

const overview = `The legacylock library gives COBOL programs the locking calls of KSAM, CICS, IDMS, CODASYL DBMS and DL/I.
This tool shows and tends their locks, builds KSAM files, and translates and compiles programs.

Results go to standard output, and messages to standard error. Bytes that cannot be printed are escaped. Every verb takes
--help, and --version shows the version.`

var variables = []definition{
	{"LEGACYLOCK_DIR", "The folder of the lock space. The default is .local/state/legacylock in the account's home."},
	{"LEGACYLOCK_POSTGRES", "A PostgreSQL URL. The space is then in that database, and many hosts can share it."},
	{"LEGACYLOCK_POSTGRES_SCHEMA", "The schema of that database which holds the space."},
	{"LEGACYLOCK_POSTGRES_TIMEOUT", "Seconds within which this host's locks are free if it vanishes. The default is 30."},
	{"LEGACYLOCK_WAIT_LIMIT", "Seconds after which a wait fails. The default is no limit."},
	{"NO_COLOR", "Turns off colour, which is used only on a terminal."},
}

func (manualVerb) Run(ctx *kong.Context) error {
	var page roff
	fmt.Fprintf(&page, ".TH LEGACYLOCK 1 \"\" \"legacylock %s\" \"User Commands\"\n.nr HY 0\n.nh\n.ad l\n", version)
	page.WriteString(".SH NAME\nlegacylock \\- locks and files for migrated COBOL\n.SH SYNOPSIS\n.B legacylock\n.I verb\n.RI [ arguments ]\n.SH DESCRIPTION\n")
	page.prose(overview)
	page.WriteString(".SH VERBS\n")
	for _, verb := range ctx.Model.Leaves(true) {
		page.verb(verb)
	}
	page.WriteString(".SH EXIT STATUS\n")
	page.definitions(exitStatuses)
	page.WriteString(".SH ENVIRONMENT\n")
	page.definitions(variables)
	page.WriteString(".SH SEE ALSO\n.BR cobc (1),\n.BR flock (1)\n")
	page.prose("The manual is installed in share/doc/legacylock; operating.md is the operator's page. The header legacylock.h describes the C functions.")
	_, err := os.Stdout.WriteString(page.String())
	return err
}

type roff struct{ strings.Builder }

func (r *roff) verb(verb *kong.Node) {
	r.WriteString(".SS ")
	r.line("legacylock " + verb.Summary())
	r.prose(verb.Help + "\n\n" + verb.Detail)
	var parameters []definition
	for _, argument := range verb.Positional {
		parameters = append(parameters, definition{argument.Summary(), argument.Help})
	}
	for _, flag := range verb.Flags {
		if !flag.Hidden {
			parameters = append(parameters, definition{flag.String(), flag.Help})
		}
	}
	r.definitions(parameters)
	if lines := examples[verb.Path()]; len(lines) > 0 {
		r.prose("Examples:")
		r.verbatim(lines)
	}
}

// prose writes paragraphs. As in the help, indented lines stay as they are.
func (r *roff) prose(text string) {
	for paragraph := range strings.SplitSeq(text, "\n\n") {
		lines := strings.Split(strings.Trim(paragraph, "\n"), "\n")
		for len(lines) > 0 && lines[0] != "" {
			n := 1
			for n < len(lines) && isIndented(lines[n]) == isIndented(lines[0]) {
				n++
			}
			if isIndented(lines[0]) {
				r.verbatim(lines[:n])
			} else {
				r.WriteString(".PP\n")
				r.line(strings.Join(lines[:n], " "))
			}
			lines = lines[n:]
		}
	}
}

func isIndented(line string) bool { return strings.TrimLeft(line, " \t") != line }

func (r *roff) verbatim(lines []string) {
	r.WriteString(".IP \"\" 4\n.EX\n")
	for _, line := range lines {
		r.line(strings.TrimSpace(line))
	}
	r.WriteString(".EE\n")
}

func (r *roff) definitions(list []definition) {
	for _, d := range list {
		r.WriteString(".TP\n.B ")
		r.line(d.term)
		r.line(d.meaning)
	}
}

// line writes text so that none of it is a request, and so that it can be copied into a shell.
func (r *roff) line(text string) {
	escapes := strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, `"`, `\(dq`, "`", `\(ga`, "~", `\(ti`, "^", `\(ha`)
	r.WriteString(`\&` + escapes.Replace(text) + "\n")
}
