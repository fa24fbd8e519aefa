package dbmskeep_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

func TestFromC(t *testing.T) {
	t.Parallel()
	program := harness.CompileC(t, "testdata/plain.c")
	harness.EachBackend(t, func(_ *testing.T, space *harness.Space) {
		space.WithSchemas().Run(program).Succeed()
		space.Check()
	})
}

func TestFromCOBOL(t *testing.T) {
	t.Parallel()
	for _, dialect := range []string{"default", "ibm", "mf"} {
		run := harness.NewSpace(t).WithSchemas().Run(harness.CompileCOBOL(t, "testdata/declared.cbl", "-std="+dialect))
		require.Equal(t, "01 44\n32 44\n01 33\nN\n32 33\n32 33\n01 22\nquiet\n", run.Succeed(), dialect)
		require.Empty(t, run.Stderr())
	}
}
