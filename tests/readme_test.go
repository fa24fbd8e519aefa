package tests

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

func TestTheREADMEsFirstLock(t *testing.T) {
	t.Parallel()
	readme, err := os.ReadFile(harness.Path(t, "README.md"))
	require.NoError(t, err)
	_, source, _ := strings.Cut(string(readme), "```cobol\n")
	source, _, _ = strings.Cut(source, "```")
	space := harness.NewSpace(t)
	space.WriteFile("first.cbl", source)
	space.Tool("cobc", "-x", "first.cbl").Succeed()

	one := space.Start("./first")
	one.AwaitOutput("I have PAYROLL")
	two := space.Start("./first")
	two.AwaitWaiting()
	one.Say("")
	two.AwaitOutput("I have PAYROLL")
	one.Succeed()
}

func TestTheDemo(t *testing.T) {
	t.Parallel()
	out := harness.NewSpace(t).Run(harness.Path(t, "cobol-examples", "demo.sh")).Succeed()
	require.Regexp(t, `(?s)VISITS  00002000\n.*without ENQ: (\d\d|1\d\d)\n   with ENQ:    200\n`+
		`.*waits.*kill -9 \d+\n   \d+ moved money.*abend AKCS: deadlock\n.*held by.*held by.*moved money.*flags 3, changed`, out)
	require.LessOrEqual(t, strings.Count(out, "\n"), 24, "it fits a screen")
}

func TestTheCExampleSharesTheCOBOLExamplesCounter(t *testing.T) {
	t.Parallel()
	space := harness.NewSpace(t)
	space.Tool("cobc", "-x", harness.Path(t, "cobol-examples", "cics", "counter.cbl")).Succeed()
	inC := harness.CompileC(t, harness.Path(t, "cobol-examples", "c", "counter.c"))
	for _, p := range []*harness.Process{space.Start("./counter", "100"), space.Start(inC, "20000"), space.Start(inC, "20000")} {
		p.Succeed()
	}
	require.Equal(t, "40100\n", space.Run("./counter", "TOTAL").Succeed())
}
