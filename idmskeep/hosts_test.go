package idmskeep_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

func onTerminal(space *harness.Space) *harness.Space {
	return space.WithSchemas().With("LEGACYLOCK_TERMINAL=T1")
}

func TestFromC(t *testing.T) {
	t.Parallel()
	program := harness.CompileC(t, "testdata/plain.c")
	for _, part := range []string{"calls", "exits", "forked"} {
		t.Run(part, func(t *testing.T) {
			harness.EachBackend(t, func(_ *testing.T, space *harness.Space) {
				onTerminal(space).Run(program, part).Succeed()
				space.Check()
			})
		})
	}
	for _, part := range []string{"full", "damaged"} {
		t.Run(part, func(t *testing.T) { onTerminal(harness.NewSpace(t)).Run(program, part).Succeed() })
	}
	t.Run("a shared access allocates nothing", func(t *testing.T) {
		// Eight bytes a call would start a collection.
		walk := onTerminal(harness.NewSpace(t)).With("GODEBUG=gctrace=1").Run(program, "walk")
		walk.Succeed()
		require.Empty(t, walk.Stderr())
	})
}

func TestFromCOBOL(t *testing.T) {
	t.Parallel()
	const source = "testdata/declared.cbl"
	for name, program := range map[string]string{
		"default":   harness.CompileCOBOL(t, source),
		"ibm":       harness.CompileCOBOL(t, source, "-std=ibm"),
		"mf":        harness.CompileCOBOL(t, source, "-std=mf"),
		"preloaded": harness.Compile(t, "preloaded", "cobc", "-x", source),
	} {
		t.Run(name, func(t *testing.T) {
			space := onTerminal(harness.NewSpace(t))
			if name == "preloaded" {
				space = space.With("COB_PRE_LOAD=liblegacylock", "COB_LIBRARY_PATH="+harness.Path(t, "build"))
			}
			run := space.Run(program)
			require.Equal(t, `short ctrl 1431
0000 06
0000 08
0331 08
0331 08
0000 07
flags 16
short request 5131
register 0
error exit
register 15 21
register 15 31
`, run.Succeed())
			require.Empty(t, run.Stderr())
		})
	}
}
