package shm

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/lock"
)

// A process can be stopped with a latch in hand. It is alive, so the latch is
// not taken from it, and yet no call that must not wait hangs.
func TestAStoppedLatchHolderHangsNoCall(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	s := newProcess(t, dir)
	a, b, c := begin(t, s, "A", ""), begin(t, s, "B", ""), begin(t, s, "C", "")
	require.NoError(t, holdX(a))
	granted := b.queueFor("R", lock.Exclusive)
	stopped := &worker{Space: newProcess(t, dir)}
	stopped.latch(named("R").Hash())

	err := holdX(c)
	require.ErrorIs(t, err, lock.ErrBusy)
	require.ErrorContains(t, err, "a process is stopped")
	c.profile.WaitLimit = 0
	require.ErrorIs(t, c.get("R", lock.Shared), lock.ErrWaitLimit)
	require.NoError(t, c.try("UNRELATED", lock.Exclusive))
	require.NoError(t, a.lower("R", lock.None))
	require.Equal(t, []string{"B wants R exclusive", "C holds UNRELATE exclusive"}, listing(t, s))

	stopped.unlatch()
	require.NoError(t, granted())
	require.NoError(t, errors.Join(a.End(), b.End(), c.End()))
	requireEmpty(t, s)
}

func TestCancelEndsOneWaitAndNoLaterOne(t *testing.T) {
	s := newProcess(t, t.TempDir())
	a, b := begin(t, s, "A", ""), begin(t, s, "B", "")
	require.NoError(t, holdX(a))
	require.ErrorIs(t, s.Cancel(b.id), lock.ErrNotWaiting)

	wait := b.queueFor("R", lock.Shared)
	require.ErrorIs(t, s.Cancel(b.id+maxTasks), lock.ErrNotWaiting, "another task in the same slot")
	require.NoError(t, s.Cancel(b.id))
	require.ErrorIs(t, wait(), lock.ErrWaitLimit)

	wait = b.queueFor("R", lock.Shared)
	require.NoError(t, errors.Join(a.End(), wait()))
}
