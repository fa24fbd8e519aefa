package resource

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/legacylock/legacylock/internal/lock"
)

// Printable escapes all in text that a terminal would not simply show.
func Printable(text string) string {
	var out strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if strconv.IsPrint(r) && (r != utf8.RuneError || size > 1) {
			out.WriteString(text[:size])
		} else {
			quoted := strconv.Quote(text[:size])
			out.WriteString(quoted[1 : len(quoted)-1])
		}
		text = text[size:]
	}
	return out.String()
}

// Who names a holder or a waiter. The result is safe to print.
func Who(p lock.Party) string {
	if p.Task == 0 {
		return Printable("terminal " + p.Terminal.String())
	}
	where := fmt.Sprintf("pid %d", p.Process)
	if p.Host != "" {
		where += " on " + p.Host
	}
	if p.Terminal != 0 {
		where += ", terminal " + p.Terminal.String()
	}
	return Printable(fmt.Sprintf("%s (%s)", p.Program, where))
}

// Lines explains an error: its text, and then for a wait that ended, a line for
// each wait that had a part in it. The lines are safe to print.
func Lines(err error) []string {
	text := Printable(strings.ReplaceAll(err.Error(), "\n", "; "))
	refusal, refused := errors.AsType[*lock.Refusal](err)
	if !refused {
		return []string{text}
	}
	lines := []string{text}
	for _, wait := range refusal.Waits {
		thing, by := Describe(&wait.Resource), blockedBy(wait)
		if errors.Is(refusal, lock.ErrBusy) {
			lines[0] += ": " + thing + by
		} else {
			lines = append(lines, Who(wait.Waiter)+" waits for "+thing+by)
		}
	}
	return lines
}

// Line is Lines on one line.
func Line(err error) string { return strings.Join(Lines(err), "; ") }

func blockedBy(wait lock.Wait) string {
	switch {
	case wait.Blocker == lock.Party{}:
		return ""
	case wait.Queued:
		return ", in line behind " + Who(wait.Blocker)
	default:
		return ", held by " + Who(wait.Blocker)
	}
}
