package main

import (
	"fmt"
	"strings"

	"github.com/alecthomas/kong"
)

const description = "Locks and files for migrated COBOL. The lock space is the one that LEGACYLOCK_DIR or LEGACYLOCK_POSTGRES names."

// examples are by verb. The help and the man page both show them.
var examples = map[string][]string{
	"":        {"legacylock locks --waits", "legacylock explain AKCS"},
	"locks":   {"legacylock locks --waits", "legacylock locks ORDERS --older-than 10m", "legacylock locks --dot | dot -Tsvg >waits.svg"},
	"release": {"legacylock release --terminal T042", "legacylock release --terminal T042 --id EMP-EDIT"},
	"cancel":  {"legacylock cancel 8194"},
	"hold":    {"legacylock hold PAYROLL -- ./payrun 2026-12", "legacylock hold --timeout 10m --length 8 LEDGER -- ./backup.sh"},
	"stats":   {"legacylock stats", "legacylock stats --prometheus --label space=payroll"},
	"check":   {"legacylock check"},
	"explain": {"legacylock explain 5149", "legacylock explain 9/179", "legacylock explain ENQBUSY"},
	"init":    {"legacylock init /var/lib/payroll --group payroll"},
}

// definition is a line of a list of definitions.
type definition struct{ term, meaning string }

var exitStatuses = []definition{
	{"0", "done"},
	{fmt.Sprint(exitFailure), "failed; standard error says why"},
	{fmt.Sprint(exitUsage), "the command line is wrong"},
	{"other", "hold and cobc give their command's status, or 128+N after signal N; hold gives 126 if the command cannot run, and 127 if it is not found"},
}

func printHelp(options kong.HelpOptions, ctx *kong.Context) error {
	if err := kong.DefaultHelpPrinter(options, ctx); err != nil {
		return err
	}
	var text strings.Builder
	verb := ""
	if ctx.Selected() != nil {
		verb = ctx.Selected().Path()
	}
	if lines := examples[verb]; len(lines) > 0 {
		fmt.Fprintf(&text, "\nExamples:\n  %s\n", strings.Join(lines, "\n  "))
	}
	if verb == "" {
		text.WriteString("\nExit status:\n")
		for _, status := range exitStatuses {
			fmt.Fprintf(&text, "  %-6s %s\n", status.term, strings.Replace(status.meaning, "N; ", "N;\n         ", 1))
		}
	}
	_, err := fmt.Fprint(ctx.Stdout, text.String())
	return err
}
