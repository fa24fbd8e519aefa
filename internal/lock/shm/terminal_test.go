package shm

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/lock"
)

func TestAGroupMayUseASlabThatHeldLabels(t *testing.T) {
	s := newProcess(t, t.TempDir())
	a := begin(t, s, "A", "")
	for n := range 8 * slabCells {
		_, err := a.owner.Acquire(&lock.Resource{Name: fmt.Append(nil, n), Label: strings.Repeat("L", 28)}, lock.Want{Mode: lock.Shared})
		require.NoError(t, err)
	}
	require.NoError(t, a.End())
	b := begin(t, s, "B", "T")
	require.NoError(t, errors.Join(b.keep("SIXTEEN-BYTES-ID", "R", lock.Shared), b.Drop("SIXTEEN-BYTES-ID"), b.End()))
	requireEmpty(t, s)
}

func TestAnExpiredLockRefusesNobody(t *testing.T) {
	s := newProcess(t, t.TempDir())
	askers := []*actor{begin(t, s, "A", ""), begin(t, s, "B", "")}
	for range 1000 {
		keeper, outcomes := begin(t, s, "K", "T"), make(chan error)
		keeper.profile.KeepTimeout = 0
		require.NoError(t, errors.Join(keeper.keep("ID", "R", lock.Exclusive), keeper.End()))
		for _, a := range askers {
			go func() { outcomes <- errors.Join(holdS(a), a.owner.ReleaseAll()) }()
		}
		require.NoError(t, errors.Join(<-outcomes, <-outcomes))
	}
}

func TestATaskThatItsTerminalLetsAheadLooksAgain(t *testing.T) {
	s := newProcess(t, t.TempDir())
	holder, keeper, first, second := begin(t, s, "H", ""), begin(t, s, "K", "T"), begin(t, s, "W1", ""), begin(t, s, "W2", "T")
	require.NoError(t, errors.Join(holdS(holder), holdS(keeper)))
	first.queueFor("R", lock.Exclusive)
	second.queueFor("R", lock.Exclusive)
	signal := second.slot.signal
	require.NoError(t, keeper.keep("ID", "R", lock.Shared))
	require.NotEqual(t, signal, second.slot.signal, "it was watching W1, which no longer blocks it")
}

func TestAStalledTerminalDoesNotFailAWait(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	s := newProcess(t, dir)
	keeper, b := begin(t, s, "K", "T"), begin(t, s, "B", "")
	require.NoError(t, keeper.keep("ID", "R", lock.Exclusive))
	(&worker{Space: newProcess(t, dir)}).latch(entryHash(lock.TerminalNamed("T"), ""))
	require.ErrorIs(t, holdS(b), lock.ErrBusy)
	b.profile.WaitLimit = 0
	require.ErrorIs(t, b.get("R", lock.Shared), lock.ErrWaitLimit)
}

func TestDeadBystandersDoNotHideADeadlock(t *testing.T) {
	dir := t.TempDir()
	s := newProcess(t, dir)
	a, b := begin(t, s, "A", ""), begin(t, s, "B", "")
	require.NoError(t, errors.Join(holdX(a), b.try("Q", lock.Exclusive)))
	crowd, err := Open(dir)
	require.NoError(t, err)
	for range 15 {
		begin(t, crowd, "C", "").queueFor("R", lock.Shared)
	}
	require.NoError(t, crowd.Close())
	b.queueFor("R", lock.Shared)
	// With no time to wait there is one search.
	a.profile.WaitLimit = 0
	require.ErrorIs(t, a.get("Q", lock.Exclusive), lock.ErrDeadlock)
}
