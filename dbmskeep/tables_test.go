package dbmskeep_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/legacylock/legacylock/internal/harness"
)

func TestScenarios(t *testing.T) { harness.RunScenarios(t, "testdata/*.scenario") }

const bindBoth = "a: DBMSBIND -> SUCCESS\nb: DBMSBIND -> SUCCESS\n"

func TestEveryPairOfReadyModes(t *testing.T) {
	const cr, cu, pr, pu, br = "CONCURRENT RETRIEVAL", "CONCURRENT UPDATE", "PROTECTED RETRIEVAL", "PROTECTED UPDATE", "BATCH RETRIEVAL"
	others := map[string][]string{
		cr: {cr, br, cu, pr, pu}, br: {cr, br, cu, pr, pu}, cu: {cr, br, cu}, pr: {cr, br, pr}, pu: {cr, br},
		"EXCLUSIVE RETRIEVAL": nil, "EXCLUSIVE UPDATE": nil, "BATCH UPDATE": nil,
	}
	var script strings.Builder
	for held, allowed := range others {
		for wanted := range others {
			allow, access, _ := strings.Cut(wanted, " ")
			fmt.Fprintf(&script, "a: DBMSREADY realms=MAKE %s -> SUCCESS\n", held)
			if slices.Contains(allowed, wanted) {
				fmt.Fprintf(&script, "b: DBMSREADY realms=MAKE %s -> SUCCESS\na: DBMSCOMMIT -> SUCCESS\n", wanted)
			} else {
				fmt.Fprintf(&script, `b: DBMSREADY realms=MAKE %s -> AREABUSY
					b: DBMSREADY realms=MAKE %s %s WAIT -> waits
					a: DBMSCOMMIT -> SUCCESS
					b: resumes -> SUCCESS
				`, wanted, access, allow)
			}
			store := map[string]string{"UPDATE": "SUCCESS", "RETRIEVAL": "NOT-UPDATE"}[access]
			fmt.Fprintf(&script, "b: DBMSACCESS STORE PART 1 -> %s\nb: DBMSROLLBACK -> SUCCESS\n", store)
		}
	}
	harness.RunScenario(t, bindBoth+script.String())
}

// A read-only lock lets others read, and goes with the currencies. A no-read lock does neither.
func TestEachVerbsLock(t *testing.T) {
	const readyBoth = "a: DBMSREADY CONCURRENT UPDATE -> SUCCESS\nb: DBMSREADY CONCURRENT UPDATE -> SUCCESS\n"
	var script strings.Builder
	for _, verb := range []string{"FIND", "FETCH"} {
		fmt.Fprintf(&script, readyBoth+`a: DBMSACCESS %s PART 1 -> SUCCESS dbkey=1 record=PART
			b: DBMSACCESS FETCH PART 1 -> SUCCESS
			b: DBMSACCESS MODIFY PART 1 -> waits
			a: DBMSACCESS FIND PART 2 -> SUCCESS
			b: resumes -> SUCCESS
			a: DBMSCOMMIT -> SUCCESS
			b: DBMSCOMMIT -> SUCCESS
		`, verb)
	}
	for _, verb := range []string{"FIND FOR UPDATE", "FETCH FOR UPDATE", "STORE", "MODIFY", "CONNECT", "DISCONNECT", "ERASE"} {
		current := "SUCCESS dbkey=1"
		if verb == "ERASE" {
			current = "CRUN-NULL"
		}
		for _, end := range []string{"DBMSCOMMIT", "DBMSROLLBACK"} {
			fmt.Fprintf(&script, readyBoth+`a: DBMSACCESS FIND PART 1 -> SUCCESS
				a: DBMSACCESS %q PART 1 -> SUCCESS
				a: DBMSCURRENT -> %s
				a: DBMSFREEALL CURRENT -> SUCCESS
				b: DBMSACCESS FIND PART 1 -> waits
				a: %s -> SUCCESS
				b: resumes -> SUCCESS
				b: DBMSCOMMIT -> SUCCESS
			`, verb, current, end)
		}
	}
	harness.RunScenario(t, bindBoth+script.String())
}

// Each currency that RETAINING can name stays, and every other moves.
func TestRetaining(t *testing.T) {
	currencies := []string{`""`, "SUPPLY", "MARKET", "VENDOR_SUPPLY", "PART_INFO"}
	stays := map[string][]string{
		"":                       nil,
		"REALM":                  {"MARKET"},
		"record":                 {"SUPPLY"},
		"SET":                    {"VENDOR_SUPPLY", "PART_INFO"},
		"PART_INFO":              {"PART_INFO"},
		"RESPONSIBLE_FOR":        nil,
		"REALM,RECORD,PART_INFO": {"MARKET", "SUPPLY", "PART_INFO"},
	}
	var script strings.Builder
	script.WriteString("a: DBMSBIND -> SUCCESS\na: DBMSREADY -> SUCCESS\na: DBMSFINDALL K SUPPLY 2 -> SUCCESS\n")
	for retaining, retained := range stays {
		for _, call := range []string{"DBMSACCESS FETCH SUPPLY 2", "DBMSFIND K 1"} {
			fmt.Fprintf(&script, "a: DBMSACCESS FETCH SUPPLY 1 -> SUCCESS\na: %s retaining=%s -> SUCCESS dbkey=2\n", call, retaining)
			for _, name := range currencies {
				key := 2
				if slices.Contains(retained, name) {
					key = 1
				}
				fmt.Fprintf(&script, "a: DBMSCURRENT %s -> SUCCESS dbkey=%d\n", name, key)
			}
		}
	}
	harness.RunScenario(t, script.String())
}
