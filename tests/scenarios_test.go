package tests

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
	"github.com/legacylock/legacylock/internal/lock"
)

func TestScenarios(t *testing.T) { harness.RunScenarios(t, "testdata/*.scenario") }

// link is one lock of a cycle: the steps that lead up to it, the step that takes
// it, and that step's two outcomes.
type link struct {
	name            string
	prepare         []string
	take            string
	granted, victim string
}

var (
	ksamLink  = link{"ksam", []string{"CKOPENSHR ORDERS -> 00"}, "CKLOCK ORDERS", "00", "9/64"}
	enqLink   = link{"enq", nil, "ENQ LEDGER", "NORMAL", "abend AKCS"}
	queueLink = link{"queue", nil, "WRITEQ PAYMENTS item", "NORMAL", "abend AKCS"}
	idmsLink  = link{"idms", []string{"IDMSBIND -> 0000", "IDMSREADY ALL SHARED UPDATE -> 0000"}, "IDMSACCESS MODIFY EMPLOYEE 7", "0000", "0829"}
	dbmsLink  = link{"dbms", []string{"DBMSBIND -> SUCCESS", "DBMSREADY CONCURRENT UPDATE -> SUCCESS"}, "DBMSACCESS MODIFY PART 3", "SUCCESS", "DEADLOCK"}
	dliLink   = link{"dli", []string{"PCB SHOP HDAM A -> blank"}, "REPL CUSTOMER:1/ORDER:1", "blank", "abend ADCD"}
)

// cycleScript has each task hold one link and ask for the one before it, and the
// holder of the first ask for the last. Every other task must then get its lock.
func cycleScript(links []link) string {
	var script strings.Builder
	say := func(who link, step string) { fmt.Fprintf(&script, "%s: %s\n", who.name, step) }
	take := func(who, what link, outcome string) {
		for _, step := range what.prepare {
			say(who, step)
		}
		say(who, what.take+" -> "+outcome)
	}
	script.WriteString("all: env LEGACYLOCK_TS_RECOVERABLE=*\ntool: ksam build ORDERS --record-size 8 --key B,1,2 -> 0\n")
	for _, l := range links {
		take(l, l, l.granted)
	}
	closer, closing := links[0], links[len(links)-1]
	for n, l := range links[1:] {
		take(l, links[n], "waits")
	}
	take(closer, closing, closing.victim)
	if !strings.HasPrefix(closing.victim, "abend") {
		say(links[1], "waits")
		say(closer, "ENDTASK")
	}
	for n, l := range links[1:] {
		say(l, "resumes -> "+links[n].granted)
		say(l, "ENDTASK")
	}
	return script.String()
}

func TestACycleHasOneVictimWhicheverSystemClosesIt(t *testing.T) {
	for _, links := range [][]link{
		{ksamLink, enqLink, idmsLink},
		{ksamLink, enqLink, idmsLink, dbmsLink, dliLink, queueLink},
	} {
		for n, closing := range links {
			t.Run(fmt.Sprintf("%s closes %d", closing.name, len(links)), func(t *testing.T) {
				t.Parallel()
				harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
					s.Play(cycleScript(slices.Concat(links[n+1:], links[:n+1])))
					s.Operate(func(operator lock.Operator) {
						stats, err := operator.Stats()
						require.NoError(t, err)
						require.EqualValues(t, 1, stats.Deadlocks)
					})
				})
			})
		}
	}
}
