package cicsenq_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

func TestQueuePlainFunctions(t *testing.T) {
	t.Parallel()
	program := harness.CompileC(t, "testdata/queue_plain.c")
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		require.Equal(t, "done\n", s.With("LEGACYLOCK_TS_RECOVERABLE=R").Run(program).Succeed())
	})
}

func TestQueueCOBOLIsReadAsDeclared(t *testing.T) {
	t.Parallel()
	p := harness.NewSpace(t).Run(harness.CompileCOBOL(t, "testdata/queue_declared.cbl"))
	require.Equal(t, `00 00001
22 00000
16 00000
16 00000
22 00008
abcd||||
00 32763
22 32763
26 32767
00 32767
`, p.Succeed())
	require.Empty(t, p.Stderr())
}

func TestQueueExample(t *testing.T) {
	t.Parallel()
	program := harness.CompileCOBOL(t, harness.Path(t, "cobol-examples", "queues", "payqueue.cbl"))
	harness.EachBackend(t, func(t *testing.T, s *harness.Space) {
		s = s.With("LEGACYLOCK_TS_RECOVERABLE=PAY")
		require.Equal(t, "queued 2 payments\n", s.Run(program, "add", "1200.50", "80").Succeed())
		failed := s.Run(program, "add", "999", "ten")
		require.Equal(t, 8, failed.Wait())
		require.Equal(t, "ten is not an amount; nothing was queued\n", failed.Stdout())
		require.Equal(t, "queued 1 payments\n", s.Run(program, "add", "5").Succeed())
		require.Equal(t, "paid 1200.50\npaid 80.00\npaid 5.00\n", s.Run(program, "pay").Succeed())
		require.Equal(t, "nothing to pay\n", s.Run(program, "pay").Succeed())
	})
}
