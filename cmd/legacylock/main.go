// Legacylock is the tool that goes with the library. Each verb has a file.
package main

import (
	"fmt"
	"os"

	"github.com/alecthomas/kong"

	"github.com/legacylock/legacylock/internal/resource"
)

// version is set by the Makefile, from the header.
var version = "unreleased"

type verbs struct {
	Version kong.VersionFlag `help:"Show the version."`

	KSAM      ksamVerbs      `embed:""`
	Translate translateVerbs `embed:""`
}

func main() {
	var cli verbs
	ctx := kong.Parse(&cli, kong.Name("legacylock"), kong.Description("Locks and files for migrated COBOL."), kong.Vars{"version": version})
	if err := ctx.Run(); err != nil {
		fmt.Fprintln(os.Stderr, "legacylock:", resource.Line(err))
		os.Exit(1)
	}
}
