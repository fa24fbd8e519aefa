package cklock_test

import (
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
)

func atOnce(space *harness.Space, count int, program string, args ...string) (outputs []string) {
	var running []*harness.Process
	for range count {
		running = append(running, space.Start(program, args...))
	}
	for _, p := range running {
		outputs = append(outputs, p.Succeed())
	}
	return outputs
}

func TestTheAddupExampleLosesNoUpdate(t *testing.T) {
	t.Parallel()
	addup := harness.CompileCOBOL(t, harness.Path(t, "cobol-examples", "ksam", "addup.cbl"), "-Wall", "-Werror")
	harness.EachBackend(t, func(t *testing.T, space *harness.Space) {
		space.Tool("ksam", "build", "TOTALS", "--record-size", "16", "--key", "B,1,8").Succeed()
		space.Tool("ksam", "load", "TOTALS", space.WriteFile("in", "VISITS  00000000\n")).Succeed()
		atOnce(space, 4, addup, "200")
		require.Equal(t, "VISITS  00000800\n", space.Tool("ksam", "dump", "TOTALS").Succeed())

		// SIGTERM ends a program that waits in CKLOCK, and the one behind it goes on.
		holder := mustShare(space, "TOTALS")
		require.Equal(t, codes.KSAMOK, holder.tryLock())
		ended := space.Start(addup, "1")
		ended.AwaitWaiting()
		behind := space.Start(addup, "1")
		behind.AwaitWaiting()
		ended.Signal(syscall.SIGTERM)
		require.NotZero(t, ended.Wait())
		require.NotContains(t, ended.Stderr(), "goroutine")
		holder.Kill()
		behind.Succeed()
		require.Equal(t, "VISITS  00000801\n", space.Tool("ksam", "dump", "TOTALS").Succeed())
	})
}

func TestTheOrderEntryExample(t *testing.T) {
	t.Parallel()
	dir := harness.Path(t, "cobol-examples", "orders")
	orders := harness.CompileCOBOL(t, dir+"/orders.cbl", "-I"+dir)
	harness.EachBackend(t, func(t *testing.T, space *harness.Space) {
		space.Run("sh", "-c", `"$0" ksam build - <"$1"`, harness.Path(t, "build", "legacylock"), dir+"/orders.build").Succeed()
		space.Tool("ksam", "load", "ORDERS", dir+"/orders.txt").Succeed()
		const (
			bolts   = "000001 ACME       20270115 BOLT-M8    0200 OPEN\n"
			nuts    = "000002 BIRCH      20270108 NUT-M8     0050 OPEN\n"
			washers = "000003 ACME       20270104 WASHER     1000 SHIPPED\n"
			pins    = "000004 ACME       20270108 PIN        0012 OPEN\n"
		)
		for _, step := range [][2]string{
			{"add ACME PIN 12 20270108", pins},
			{"customer ACME", bolts + washers + pins},
			{"customer NOBODY", ""},
			{"due 20270110", nuts + pins},
			{"ship 2", strings.Replace(nuts, "OPEN", "SHIPPED", 1)},
			{"cancel 4", "000004 is cancelled\n"},
			{"due 20991231", bolts},
		} {
			require.Equal(t, step[1], space.Run(orders, strings.Fields(step[0])...).Succeed(), step[0])
		}
		for request, says := range map[string]string{
			"cancel 2": "not open", "cancel 0": "not open", "ship 4": "no record", "ship x": "digits", "add ACME PIN 12345 20270108": "too long", "due 20271301": "YYYYMMDD",
		} {
			refused := space.Run(orders, strings.Fields(request)...)
			require.Equal(t, 1, refused.Wait(), request)
			require.Contains(t, refused.Stderr(), says)
		}

		// Clerks who enter at once each get a number of their own.
		entered := atOnce(space, 6, orders, "add", "CEDAR", "PIN", "1", "20270201")
		require.ElementsMatch(t, entered, strings.SplitAfter(space.Run(orders, "customer", "CEDAR").Succeed(), "\n")[:6])
		require.Equal(t, "ORDERS: ok, 10 records\n", space.Tool("ksam", "verify", "ORDERS").Succeed())
	})
}
