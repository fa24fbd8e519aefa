package idmskeep_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/legacylock/legacylock/internal/harness"
)

func TestScenarios(t *testing.T) { harness.RunScenarios(t, "testdata/*.scenario") }

// script builds a scenario in which a table's cells follow each other.
type script struct{ strings.Builder }

func (s *script) steps(actor string, steps ...string) {
	for _, step := range steps {
		if !strings.Contains(step, "->") && step != "waits" {
			step += " -> 0000"
		}
		fmt.Fprintf(s, "%s: %s\n", actor, step)
	}
}

const (
	readyUpdate = "IDMSREADY EMP-REGION SHARED UPDATE"
	find        = "IDMSACCESS FIND EMPLOYEE 7"
)

// The manual's table of locks in effect, and the locks that other run units may have.
func TestKeepCompatibility(t *testing.T) {
	const shared, exclusive, longShared, longExclusive = "shared", "exclusive", "longterm shared", "longterm exclusive"
	all, onlyShared := []string{shared, exclusive, longShared, longExclusive}, []string{shared, longShared}
	rows := []struct {
		inEffect, take      string
		sameTerminal, other []string
	}{
		{shared, "IDMSKEEPCUR", onlyShared, onlyShared},
		{exclusive, "IDMSKEEPCUR EXCLUSIVE", nil, nil},
		{longShared, "IDMSKEEP SHARE HELD EMPLOYEE", all, onlyShared},
		{longExclusive, "IDMSKEEP EXCLUSIVE HELD EMPLOYEE", all, nil},
	}
	for _, row := range rows {
		for terminal, allowed := range map[string][]string{"T1": row.sameTerminal, "T2": row.other} {
			t.Run(row.inEffect+" and "+terminal, func(t *testing.T) {
				var s script
				s.WriteString("a: env LEGACYLOCK_TERMINAL=T1\nb: env LEGACYLOCK_TERMINAL=" + terminal + "\n")
				longterm := strings.HasPrefix(row.inEffect, "longterm")
				// cell runs b's request while a's lock, and nothing else of a's, is in effect.
				cell := func(request func(), afterRelease ...string) {
					s.steps("b", "IDMSBIND", readyUpdate, find, "IDMSKEEP NOTIFY WATCH EMPLOYEE", "IDMSCOMMIT ALL")
					s.steps("a", "IDMSBIND", readyUpdate, find, row.take)
					if longterm {
						s.steps("a", "IDMSFINISH")
					}
					request()
					if longterm {
						s.steps("a", "IDMSKEEP RELEASE HELD")
					} else {
						s.steps("a", "IDMSFINISH")
					}
					s.steps("b", append(afterRelease, "IDMSFINISH", "IDMSKEEP RELEASE ALL")...)
				}
				for wanted, verb := range map[string]string{shared: "OBTAIN", exclusive: "MODIFY"} {
					access := "IDMSACCESS " + verb + " EMPLOYEE 7"
					if slices.Contains(allowed, wanted) {
						cell(func() { s.steps("b", access) })
					} else {
						cell(func() { s.steps("b", access+" -> waits") }, "resumes")
					}
				}
				for wanted, operation := range map[string]string{longShared: "SHARE", longExclusive: "EXCLUSIVE"} {
					status := "5149"
					if slices.Contains(allowed, wanted) {
						status = "0000"
					}
					cell(func() { s.steps("b", "IDMSKEEP UPGRADE"+operation+" WATCH NOWAIT -> "+status) })
					// Only a run unit that can have the record current can ask for it by name.
					if slices.Contains(allowed, shared) {
						cell(func() { s.steps("b", find, "IDMSKEEP "+operation+" MINE EMPLOYEE NOWAIT -> "+status) })
					}
				}
				harness.RunScenario(t, s.String())
			})
		}
	}
}

func TestAreaModes(t *testing.T) {
	const sr, su, pr, pu = "SHARED RETRIEVAL", "SHARED UPDATE", "PROTECTED RETRIEVAL", "PROTECTED UPDATE"
	others := map[string][]string{
		sr: {sr, su, pr, pu}, su: {sr, su}, pr: {sr, pr}, pu: {sr}, "EXCLUSIVE RETRIEVAL": nil, "EXCLUSIVE UPDATE": nil,
	}
	var s script
	for held, allowed := range others {
		for wanted := range others {
			s.steps("a", "IDMSBIND", "IDMSREADY EMP-REGION "+held)
			s.steps("b", "IDMSBIND", "IDMSREADY ORG-REGION EXCLUSIVE UPDATE")
			if slices.Contains(allowed, wanted) {
				s.steps("b", "IDMSREADY EMP-REGION "+wanted)
				s.steps("a", "IDMSFINISH")
			} else {
				s.steps("b", "IDMSREADY EMP-REGION "+wanted+" -> waits")
				s.steps("a", "IDMSFINISH")
				s.steps("b", "resumes")
			}
			s.steps("b", "IDMSFINISH")
		}
	}
	harness.RunScenario(t, s.String())
}

// Each verb's major code, lock, flag and currency.
func TestVerbs(t *testing.T) {
	const moves, stays, erases = "0000 dbkey=7", "0000 dbkey=1", "1506"
	verbs := []struct {
		name, major string
		exclusive   bool
		flag        int
		currency    string
	}{
		{"FIND", "03", false, 0, moves},
		{"OBTAIN", "03", false, 1, moves},
		{"GET", "05", false, 1, moves},
		{"STORE", "12", true, 0, moves},
		{"MODIFY", "08", true, 2, moves},
		{"CONNECT", "07", true, 4, moves},
		{"DISCONNECT", "11", true, 4, moves},
		{"PREFIX", "07", true, 4, stays},
		{"ERASE-LOGICAL", "02", true, 8, erases},
		{"ERASE", "02", true, 16, erases},
	}
	var s script
	s.WriteString("b: env LEGACYLOCK_TERMINAL=T2\n")
	for _, verb := range verbs {
		access := "IDMSACCESS " + verb.name + " EMPLOYEE 7"
		s.steps("b", "IDMSBIND", readyUpdate, find, "IDMSKEEP NOTIFY W EMPLOYEE -> 0000 flags=0", "IDMSFINISH")
		s.steps("a", access+" -> "+verb.major+"77", "IDMSBIND", access+" -> "+verb.major+"01", "IDMSACCESS "+verb.name+" NOBODY 7 -> "+verb.major+"08")
		if verb.exclusive {
			s.steps("a", "IDMSREADY EMP-REGION", access+" -> "+verb.major+"09", "IDMSFINISH", "IDMSBIND")
		}
		s.steps("a", readyUpdate, "IDMSACCESS FIND EMPLOYEE 1")
		if verb.currency == erases {
			s.steps("a", find)
		}
		s.steps("a", access)
		for _, name := range []string{"", "EMPLOYEE", "EMP-REGION", "DEPT-EMPLOYEE", "EMP-EXPERTISE"} {
			s.steps("a", "IDMSCURRENT "+name+" -> "+verb.currency)
		}
		s.steps("b", fmt.Sprint("IDMSKEEP TEST W -> 0000 flags=", verb.flag), "IDMSKEEP UPGRADEEXCLUSIVE W NOWAIT -> 5149")
		// Only an exclusive lock outlasts the currencies.
		s.steps("a", "IDMSACCESS FIND EMPLOYEE 2")
		if verb.exclusive {
			s.steps("b", "IDMSKEEP UPGRADESHARE W NOWAIT -> 5149")
			s.steps("a", "IDMSCOMMIT")
		}
		s.steps("b", "IDMSKEEP UPGRADEEXCLUSIVE W NOWAIT", "IDMSKEEP RELEASE W")
		s.steps("a", "IDMSFINISH")
	}
	harness.RunScenario(t, s.String())
}
