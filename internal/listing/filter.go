package listing

import (
	"strings"
	"time"

	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
)

// Filter picks the entries that agree with each field that is set. Whatever
// blocks a picked entry, and whatever it blocks, is listed with it.
type Filter struct {
	Waits     bool   // only waits and the locks in their way
	Text      string // part of the resource's description or the longterm id, in any case
	System    string // as resource.System names it
	Program   string // in any case
	Host      string
	Process   int
	Task      lock.TaskID
	Terminal  lock.Terminal
	OlderThan time.Duration
}

func (f *Filter) picks(e *lock.Entry, now time.Time) bool {
	return agrees(f.Process, e.Party.Process) && agrees(f.Task, e.Party.Task) && agrees(f.Terminal, e.Party.Terminal) &&
		agrees(f.Host, e.Party.Host) && agrees(f.System, resource.System(e.Resource.Kind)) &&
		(f.Program == "" || strings.EqualFold(f.Program, e.Party.Program)) &&
		(f.OlderThan == 0 || Age(e, now) >= f.OlderThan) &&
		(f.Text == "" || containsFold(resource.Describe(&e.Resource), f.Text) || containsFold(e.KeepID, f.Text))
}

func agrees[T comparable](wanted, actual T) bool {
	var unset T
	return wanted == unset || wanted == actual
}

// containsFold looks for the part as it is printed, so it may be given escaped or as the bytes themselves.
func containsFold(text, part string) bool {
	return strings.Contains(strings.ToUpper(resource.Printable(text)), strings.ToUpper(resource.Printable(part)))
}
