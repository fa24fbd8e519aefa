package dlienq_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/legacylock/legacylock/internal/harness"
)

func TestScenarios(t *testing.T) { harness.RunScenarios(t, "testdata/*.scenario") }

// What stays enqueued once the PCB has changed an order and moved on.
func TestEachOrganizationWithEachUpdate(t *testing.T) {
	paths := map[string]string{
		"root":    "CUSTOMER:1",
		"changed": "CUSTOMER:1/ORDER:1",
		"child":   "CUSTOMER:1/ORDER:1/LINE:1",
		"sibling": "CUSTOMER:1/ORDER:2/LINE:1",
	}
	everything := []string{"root", "changed", "child", "sibling"}
	direct := map[string][]string{"ISRT": {"changed", "child"}, "REPL": {"changed", "child"}, "DLET": {"root", "changed", "child"}}
	sequential := map[string][]string{"ISRT": everything, "REPL": everything, "DLET": everything}
	for organization, rules := range map[string]map[string][]string{
		"HDAM": direct, "HIDAM": direct, "HSAM": sequential, "HISAM": sequential, "SHISAM": sequential,
	} {
		for function, kept := range rules {
			script := fmt.Sprintf("a: PCB SHOP %s A -> blank\n", organization)
			for _, who := range everything {
				script += fmt.Sprintf("%s: PCB SHOP %s G -> blank\n", who, organization)
			}
			// Without a change, the record is free once the PCB moves on.
			script += "a: GHU CUSTOMER:3 -> blank\nroot: GU CUSTOMER:3 -> waits\n"
			script += fmt.Sprintf("a: %s %s -> blank\nroot: resumes -> blank\na: GU CUSTOMER:2 -> blank\n", function, paths["changed"])
			for _, who := range everything {
				outcome := "blank"
				if slices.Contains(kept, who) {
					outcome = "waits"
				}
				script += fmt.Sprintf("%s: GU %s -> %s\n", who, paths[who], outcome)
			}
			script += "a: TERM -> blank\n"
			for _, who := range kept {
				script += who + ": resumes -> blank\n"
			}
			t.Run(organization+"-"+function, func(t *testing.T) { harness.RunScenario(t, script) })
		}
	}
}

func TestEachProcoptWithEachFunction(t *testing.T) {
	const gets = "GU GN GNP GHU GHN GHNP "
	const every = gets + "ISRT REPL DLET"
	var script string
	for procopt, allowed := range map[string]string{
		"": every, "A": every, "AP": every, "E": every, "GIRD": every,
		"G": gets, "GE": gets, "GS": gets, "GO": gets, "GOTP": gets, "GON": gets,
		"I": "ISRT", "L": "ISRT", "LS": "ISRT", "GI": gets + "ISRT", "R": gets + "REPL", "D": gets + "DLET",
	} {
		script += fmt.Sprintf("a: PCB SHOP HDAM %q -> blank\n", procopt)
		for function := range strings.FieldsSeq(every) {
			outcome := "AM"
			if slices.Contains(strings.Fields(allowed), function) {
				outcome = "blank"
			}
			script += fmt.Sprintf("a: %s CUSTOMER:1 -> %s\n", function, outcome)
		}
		script += "a: TERM -> blank\n"
	}
	harness.RunScenario(t, script)
}

func TestLongestPathsDifferInTheirLastByte(t *testing.T) {
	path := strings.Repeat("SEGMENTS:"+strings.Repeat("k", 256)+"/", 14) + "SEGMENTS:" + strings.Repeat("k", 255)
	harness.RunScenario(t, strings.ReplaceAll(`
		a: PCB SHOP HDAM A -> blank
		b: PCB SHOP HDAM A -> blank
		a: REPL PATH1      -> blank
		a: GU SEGMENTS:2   -> blank
		b: REPL PATH2      -> blank
		b: GU PATH1        -> waits
		a: TERM            -> blank
		b: resumes         -> blank`, "PATH", path))
}
