package translate_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

func TestCounterExample(t *testing.T) {
	t.Parallel()
	s := harness.NewSpace(t)
	build := s.Tool("cobc", "-x", "-Wall", harness.Path(t, "cobol-examples", "cics", "counter.cbl"))
	build.Succeed()
	require.Empty(t, build.Stderr())
	total := func(args ...string) int {
		s.Run("./counter", "RESET").Succeed()
		for _, p := range []*harness.Process{s.Start("./counter", args...), s.Start("./counter", args...), s.Start("./counter", args...)} {
			p.Succeed()
		}
		n, err := strconv.Atoi(strings.TrimSpace(s.Run("./counter", "TOTAL").Succeed()))
		require.NoError(t, err)
		return n
	}
	require.Equal(t, 300, total("100"))
	harness.Await(t, "updates are lost without the ENQ", func() bool { return total("100", "NOENQ") < 300 })
	require.Equal(t, 2, s.Run("./counter", "MANY").Wait())
}
