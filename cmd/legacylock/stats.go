package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/legacylock/legacylock/internal/listing"
	"github.com/legacylock/legacylock/internal/lock"
)

type statsVerb struct {
	JSON       bool              `xor:"form" help:"Write JSON."`
	Prometheus bool              `xor:"form" help:"Write Prometheus's text format."`
	Label      map[string]string `mapsep:"none" placeholder:"NAME=VALUE" help:"A label for every Prometheus metric; may be repeated."`
}

func (v *statsVerb) Help() string {
	return "The counters run from the time that the space was started: on one host, from its first use since the boot."
}

func (v *statsVerb) Validate() error {
	if len(v.Label) > 0 && !v.Prometheus {
		return errors.New("--label needs --prometheus")
	}
	labelName := regexp.MustCompile(`^[a-zA-Z][a-zA-Z0-9_]*$`)
	for name, value := range v.Label {
		if !labelName.MatchString(name) {
			return fmt.Errorf("--label: the name %q must be a letter, and then letters, digits or _", name)
		}
		if !utf8.ValidString(value) {
			return fmt.Errorf("--label: the value %q is not UTF-8", value)
		}
	}
	return nil
}

// metric is one figure. Its name is a JSON field, and part of a Prometheus
// metric's name, so it never changes.
type metric struct {
	name    string
	counter bool
	value   float64
	help    string
}

func (m metric) number() string { return strconv.FormatFloat(m.value, 'f', -1, 64) }

func measure(space lock.Operator) ([]metric, error) {
	s, err := space.Stats()
	if err != nil {
		return nil, err
	}
	var held, longterm, waiting, longest float64
	now := time.Now()
	err = space.Scan(func(e *lock.Entry) {
		switch {
		case e.Claim.Waiting():
			waiting, longest = waiting+1, max(longest, listing.Age(e, now).Seconds())
		case e.Party.Task == 0:
			longterm++
		default:
			held++
		}
	})
	metrics := []metric{
		{"grants", true, float64(s.Grants), "Locks granted."},
		{"waits", true, float64(s.Waits), "Requests that had to wait."},
		{"wait_seconds", true, s.WaitTime.Round(time.Microsecond).Seconds(), "Time spent in waits that have ended."},
		{"deadlocks", true, float64(s.Deadlocks), "Deadlocks broken."},
		{"dead_holders_cleared", true, float64(s.DeadCleared), "Tasks cleared after their process died."},
		{"held_locks", false, held, "Locks that tasks hold now."},
		{"longterm_locks", false, longterm, "Locks and monitors that terminals keep now."},
		{"waiting_tasks", false, waiting, "Tasks that are waiting now."},
		{"longest_wait_seconds", false, longest, "Age of the oldest wait that has not ended."},
		{"tasks", false, float64(s.Tasks), "Tasks that are running."},
	}
	if s.TaskLimit != 0 {
		metrics = append(metrics, metric{"tasks_limit", false, float64(s.TaskLimit), "Tasks that the table has room for."})
	}
	metrics = append(metrics, metric{"table_used_bytes", false, float64(s.BytesUsed), "Part of the lock table that is in use."})
	if s.ByteLimit != 0 {
		metrics = append(metrics, metric{"table_limit_bytes", false, float64(s.ByteLimit), "Size to which the lock table can grow."})
	}
	return metrics, err
}

func (v *statsVerb) Run() error {
	var metrics []metric
	err := operate(func(space lock.Operator) (err error) {
		metrics, err = measure(space)
		return err
	})
	if err != nil {
		return err
	}
	var lines []string
	for _, m := range metrics {
		lines = append(lines, v.format(m))
	}
	text := strings.Join(lines, "\n")
	if v.JSON {
		text = "{" + strings.Join(lines, ",") + "}"
	}
	_, err = os.Stdout.WriteString(text + "\n")
	return err
}

func (v *statsVerb) format(m metric) string {
	switch {
	case v.JSON:
		return fmt.Sprintf("%q:%s", m.name, m.number())
	case v.Prometheus:
		name, kind := "legacylock_"+m.name, "gauge"
		if m.counter {
			name, kind = name+"_total", "counter"
		}
		return fmt.Sprintf("# HELP %s %s\n# TYPE %[1]s %[3]s\n%[1]s%[4]s %[5]s", name, m.help, kind, v.labels(), m.number())
	default:
		return fmt.Sprintf("%-20s %14s  %s", strings.ReplaceAll(m.name, "_", " "), m.number(), m.help)
	}
}

func (v *statsVerb) labels() string {
	if len(v.Label) == 0 {
		return ""
	}
	escapes := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(v.Label)) {
		pairs = append(pairs, name+`="`+escapes.Replace(v.Label[name])+`"`)
	}
	return "{" + strings.Join(pairs, ",") + "}"
}
