// Legacylock is the tool that goes with the library. Each verb has a file.
package main

import (
	"errors"
	"fmt"
	"os"
	"reflect"
	"runtime/debug"
	"slices"

	"github.com/alecthomas/kong"
	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/resource"
)

// version is set by the Makefile, from the header.
var version = "unreleased"

type verbs struct {
	Version kong.VersionFlag `help:"Show the version."`

	Locks   locksVerb   `cmd:"" help:"Show who holds each lock, and who waits for whom."`
	Release releaseVerb `cmd:"" help:"Free a terminal's longterm locks, as a sign-off would."`
	Cancel  cancelVerb  `cmd:"" help:"End a task's wait, as the wait limit would."`
	Hold    holdVerb    `cmd:"" help:"Run a command under an ENQ."`
	Stats   statsVerb   `cmd:"" help:"Show the space's counters."`
	Check   checkVerb   `cmd:"" help:"Verify the lock table."`
	Explain explainVerb `cmd:"" help:"Say what a status means, and what to do."`
	Init    initVerb    `cmd:"" help:"Make a lock space that several accounts share."`

	KSAM      ksamVerbs      `embed:""`
	Translate translateVerbs `embed:""`

	Manual manualVerb `cmd:"" hidden:"" help:"Write the man page."`
}

// The exit statuses, besides 0 and those of a command that a verb runs.
const (
	exitFailure = 1
	exitUsage   = 2
)

// exitError sets the exit status. With no cause, nothing is printed.
type exitError struct {
	status int
	cause  error
}

func (e exitError) Error() string {
	if e.cause == nil {
		return ""
	}
	return e.cause.Error()
}

func (e exitError) Unwrap() error { return e.cause }
func (e exitError) ExitCode() int { return e.status }

// reportFaults has the calling goroutine get an error, and not crash, if the lock
// table is cut short while it is mapped.
func reportFaults() { debug.SetPanicOnFault(true) }

func main() {
	reportFaults()
	err := runVerb(os.Args[1:])
	if err == nil {
		return
	}
	if line := resource.Line(err); line != "" {
		fmt.Fprintln(os.Stderr, "legacylock:", line)
	}
	if coder := kong.ExitCoder(nil); errors.As(err, &coder) {
		os.Exit(coder.ExitCode())
	}
	os.Exit(exitFailure)
}

func runVerb(args []string) error {
	if runsSetID() {
		return errors.New("this tool must not be set-user-id or set-group-id, because it runs commands and writes files for its caller; use sudo, or share the space with \"legacylock init\"")
	}
	parser, err := kong.New(new(verbs), kong.Name("legacylock"), kong.Description(description), kong.Vars{"version": "legacylock " + version},
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, FlagsLast: true, WrapUpperBound: 100}), kong.Help(printHelp),
		kong.KindMapper(reflect.String, kong.MapperFunc(decodeBytes)))
	if err != nil {
		return err
	}
	if len(args) > 0 && args[0] == "help" {
		args = append(slices.Clone(args[1:]), "--help")
	}
	ctx, err := parser.Parse(args)
	if err != nil {
		return usageError(err)
	}
	return ctx.Run()
}

// decodeBytes takes an argument as it is. Kong would replace bytes that are not
// UTF-8, and so name another resource or file.
func decodeBytes(ctx *kong.DecodeContext, target reflect.Value) error {
	token, err := ctx.Scan.PopValue("string")
	if err == nil {
		target.SetString(fmt.Sprint(token.Value))
	}
	return err
}

func usageError(err error) error {
	verb := "legacylock"
	if parse, ok := errors.AsType[*kong.ParseError](err); ok && parse.Context != nil && parse.Context.Selected() != nil {
		verb = parse.Context.Selected().FullPath()
	}
	return exitError{exitUsage, fmt.Errorf(`%w; see "%s --help"`, err, verb)}
}

// runsSetID reports whether the process has rights that its caller has not.
func runsSetID() bool {
	const atSecure = 23
	vector, _ := unix.Auxv()
	return slices.ContainsFunc(vector, func(pair [2]uintptr) bool { return pair[0] == atSecure && pair[1] != 0 })
}
