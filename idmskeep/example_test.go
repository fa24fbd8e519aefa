package idmskeep_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

func TestThePseudoConversationExample(t *testing.T) {
	t.Parallel()
	run := harness.NewSpace(t).Run(harness.Path(t, "cobol-examples", "idms", "run.sh"))
	require.Equal(t, `empshow:  BOOKKEEPER earns 50000; watching the record
empraise: raised to 52000
empsave:  flags 3, changed to 52000 meanwhile; not saved
empsave:  flags 0, unchanged; saved 53000
`, run.Succeed())
	require.Empty(t, run.Stderr())
}
