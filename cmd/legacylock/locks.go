package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"time"

	"golang.org/x/term"

	"github.com/legacylock/legacylock/internal/listing"
	"github.com/legacylock/legacylock/internal/lock"
)

type locksVerb struct {
	Text string `arg:"" optional:"" help:"Only resources and longterm ids that have this text, in any case."`

	Waits     bool         `help:"Only waits, and the locks in their way."`
	System    *string      `enum:"cics,ksam,database,dli" placeholder:"NAME" help:"Only cics, ksam, dli or database (IDMS and CODASYL)."`
	Program   string       `placeholder:"NAME" help:"Only this program's."`
	PID       uint32       `name:"pid" placeholder:"N" help:"Only this process's."`
	Host      string       `placeholder:"NAME" help:"Only this host's, in a space of many hosts."`
	Task      taskFlag     `placeholder:"N" help:"Only this task's."`
	Terminal  terminalFlag `placeholder:"T" help:"Only this terminal's, and its tasks'."`
	OlderThan secondsFlag  `placeholder:"TIME" help:"Only what is at least this old, such as 30 or 10m."`

	JSON     bool        `xor:"form" help:"Write JSON."`
	DOT      bool        `xor:"form" help:"Write the waits as a Graphviz graph."`
	Watch    bool        `help:"List again and again, until interrupted."`
	Interval secondsFlag `default:"2" placeholder:"TIME" help:"The time between the listings of --watch (default 2)."`
}

func (v *locksVerb) Help() string {
	return `Each wait is drawn under the lock that blocks it. If the waiting task has locks that others wait for, those are
drawn under its wait, so the cause of a hang is at the left margin. A filter also shows whatever blocks what it picks,
and whatever that blocks. No program is held up by the listing.`
}

func (v *locksVerb) Validate() error {
	if v.Interval == 0 {
		return errors.New("--interval must be above 0")
	}
	return nil
}

func (v *locksVerb) Run() error {
	// The copy of a large table has no pointers, so collecting often costs little.
	debug.SetGCPercent(25)
	for ; ; time.Sleep(time.Duration(v.Interval)) {
		locks, err := v.take()
		if err == nil {
			err = v.write(locks)
		}
		if err != nil || !v.Watch {
			return err
		}
	}
}

// take lets go of the space before anything is written.
func (v *locksVerb) take() (locks *listing.Listing, err error) {
	filter := listing.Filter{
		Waits: v.Waits, Text: v.Text, Program: v.Program, Host: v.Host, Process: int(v.PID),
		Task: lock.TaskID(v.Task), Terminal: lock.Terminal(v.Terminal), OlderThan: time.Duration(v.OlderThan),
	}
	if v.System != nil {
		filter.System = *v.System
	}
	err = operate(func(space lock.Operator) (err error) {
		locks, err = listing.Take(space, filter, time.Now)
		return err
	})
	return locks, err
}

func (v *locksVerb) write(locks *listing.Listing) error {
	screen := listing.Screen{Colour: onTerminal() && os.Getenv("NO_COLOR") == ""}
	switch {
	case v.JSON:
		return locks.WriteJSON(os.Stdout)
	case v.DOT:
		return locks.WriteDOT(os.Stdout)
	case v.Watch:
		return writeFrame(locks, screen)
	default:
		return locks.WriteText(os.Stdout, screen)
	}
}

func onTerminal() bool { return term.IsTerminal(int(os.Stdout.Fd())) && os.Getenv("TERM") != "dumb" }

// writeFrame writes one listing of a watch: over the last on a terminal, and after it elsewhere.
func writeFrame(locks *listing.Listing, screen listing.Screen) error {
	stamp := time.Now().Format(time.DateTime)
	columns, lines, err := term.GetSize(int(os.Stdout.Fd()))
	if err != nil || lines == 0 || !onTerminal() {
		fmt.Printf("\n%s\n", stamp)
		return locks.WriteText(os.Stdout, screen)
	}
	// The time takes a line, and the cursor another.
	screen.Columns, screen.Lines = columns, max(lines-2, 2)
	const clearScreen = "\x1b[H\x1b[J"
	page := bytes.NewBufferString(clearScreen + stamp + "\n")
	if err = locks.WriteText(page, screen); err == nil {
		_, err = page.WriteTo(os.Stdout)
	}
	return err
}
