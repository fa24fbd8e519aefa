package dbmskeep_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

func TestTheRestockExample(t *testing.T) {
	t.Parallel()
	const low = "restock: BOLT is down to 4\nrestock: SPINDLE is down to 9\n"
	run := harness.NewSpace(t).Run(harness.Path(t, "cobol-examples", "codasyl", "run.sh"))
	require.Equal(t, low+"restock: 362 is over the budget; rolled back\n"+low+"restock: spent 362\nrestock: spent 0\n", run.Succeed())
	require.Empty(t, run.Stderr())
}

// A part that someone restocks while the example waits for it is not ordered again.
func TestTheDataLayerReadsOnlyOnceItHasTheLock(t *testing.T) {
	t.Parallel()
	example, layer := harness.Path(t, "cobol-examples", "codasyl"), harness.Path(t, "cobol-examples", "datalayer")
	program := harness.CompileCOBOL(t, example+"/restock.cbl", layer+"/datalayer.cbl", "-I"+layer)
	harness.EachBackend(t, func(t *testing.T, space *harness.Space) {
		space = space.With("LEGACYLOCK_SCHEMAS=" + example)
		space.Tool("ksam", "build", "RECORDS", "--record-size", "64", "--key", "B,1,24").Succeed()
		space.Tool("ksam", "load", "RECORDS", example+"/records.txt").Succeed()

		writer := space.Actor("writer")
		ctrl, file, status := writer.Block("ctrl", 44), append(append(harness.Half(0), "RECORDS "...), 0, 2, 0, 1, 0, 0), []byte("??")
		writer.Call("DBMSBIND", ctrl, harness.String("PARTSS1"))
		writer.Call("DBMSREADY", ctrl, nil, harness.String("CONCURRENT UPDATE"))
		writer.Call("DBMSACCESS", ctrl, harness.String("MODIFY"), harness.String("PART"), harness.Double(1))
		restock := space.Start(program, "500")
		restock.AwaitWaiting()
		writer.Call("CKOPENSHR", file, status)
		writer.Call("CKLOCK", file, status, harness.Half(1))
		writer.Call("CKREWRITE", file, status, harness.Text("PART            00000001BOLT                00200002", 64), harness.Half(64))
		require.Equal(t, "00", string(status))
		writer.Exit(0)
		require.Equal(t, "restock: SPINDLE is down to 9\nrestock: spent 330\n", restock.Succeed())
	})
}
