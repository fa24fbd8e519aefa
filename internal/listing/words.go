package listing

import (
	"fmt"
	"strconv"
	"time"

	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
)

// The states of an entry. JSON has them too, so they never change.
const (
	holds    = "holds"
	waits    = "waits"
	monitors = "monitors"
)

func stateOf(e *lock.Entry) string {
	switch {
	case e.Claim.Waiting():
		return waits
	case e.Claim.Mode == lock.None:
		return monitors
	default:
		return holds
	}
}

// usageModes has the systems' own words for the core's modes, where they differ.
var usageModes = map[lock.Kind]map[lock.Mode]string{
	resource.Area: {
		lock.IntentShared:          "shared retrieval",
		lock.IntentExclusive:       "shared update",
		lock.Shared:                "protected retrieval",
		lock.SharedIntentExclusive: "protected update",
	},
	resource.KSAMOpen: {
		lock.IntentShared:    "inspecting",
		lock.IntentExclusive: "open shared",
		lock.Shared:          "open input",
		lock.Exclusive:       "open exclusive",
	},
	resource.Record: {lock.None: "notify"},
}

func modeWords(kind lock.Kind, mode lock.Mode) string {
	if words, found := usageModes[kind][mode]; found {
		return words
	}
	return mode.String()
}

// describe names an entry's resource, and the longterm id that it is kept under.
func describe(e *lock.Entry) string {
	if e.KeepID == "" {
		return resource.Describe(&e.Resource)
	}
	return resource.Describe(&e.Resource) + ", longterm id " + strconv.Quote(e.KeepID)
}

// ageWords gives the two largest units of an age.
func ageWords(age time.Duration) string {
	const day = 24 * time.Hour
	switch {
	case age < time.Minute:
		return strconv.Itoa(int(age/time.Second)) + "s"
	case age < time.Hour:
		return fmt.Sprintf("%dm%02ds", age/time.Minute, age%time.Minute/time.Second)
	case age < day:
		return fmt.Sprintf("%dh%02dm", age/time.Hour, age%time.Hour/time.Minute)
	default:
		return fmt.Sprintf("%dd%02dh", age/day, age%day/time.Hour)
	}
}
