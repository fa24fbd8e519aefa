package shm

import (
	"encoding/binary"
	"errors"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/lock"
)

func numbered(n int, padding string) *lock.Resource {
	return &lock.Resource{Kind: 1, Name: binary.BigEndian.AppendUint64([]byte(padding), uint64(n))}
}

func TestASpaceHoldsTwoMillionLocks(t *testing.T) {
	s := newProcess(t, t.TempDir())
	a, b := begin(t, s, "A", ""), begin(t, s, "B", "")
	const locks = 2_000_000
	for n := range locks {
		if _, err := a.owner.Acquire(numbered(n, ""), lock.Want{Mode: lock.Exclusive}); err != nil {
			require.NoError(t, err, "lock %d", n)
		}
	}
	// So many names fill one hash in 2,000, and a collision is no conflict.
	for n := 0; n < 2*locks; n += 37 {
		if _, err := b.owner.Acquire(numbered(n, ""), lock.Want{Mode: lock.Shared}); errors.Is(err, lock.ErrBusy) != (n < locks) {
			require.Fail(t, "just the names that are held are busy", "lock %d: %v", n, err)
		}
	}
	require.NoError(t, errors.Join(a.owner.ReleaseAll(), b.owner.ReleaseAll()))
	stats, err := s.Stats()
	require.NoError(t, err)
	require.Zero(t, stats.BytesUsed, "a running task gives back the space that it no longer needs")
}

func TestNamesWithOneHashDoNotConflict(t *testing.T) {
	s := newProcess(t, t.TempDir())
	for _, padding := range []string{"", longName} {
		seen := map[uint32]int{}
		n := 1
		for ; seen[numbered(n, padding).Hash()] == 0; n++ {
			seen[numbered(n, padding).Hash()] = n
		}
		first, second := string(numbered(n, padding).Name), string(numbered(seen[numbered(n, padding).Hash()], padding).Name)
		a, b := begin(t, s, "A", ""), begin(t, s, "B", "")
		require.NoError(t, errors.Join(a.try(first, lock.Exclusive), b.try(second, lock.Exclusive)))
		require.ErrorIs(t, a.try(second, lock.Shared), lock.ErrBusy)
	}
}

func TestPastTheTaskLimitNoTaskBegins(t *testing.T) {
	dir := t.TempDir()
	crowd, err := Create(dir)
	require.NoError(t, err)
	for range maxTasks {
		begin(t, crowd, "A", "")
	}
	s := newProcess(t, dir)
	_, err = newActor(s, "B", "")
	require.ErrorIs(t, err, lock.ErrNoStorage)
	require.NoError(t, crowd.Close())
	require.NoError(t, holdX(begin(t, s, "B", "")))
}

func TestAFullTableRefusesAndLosesNothing(t *testing.T) {
	dir := t.TempDir()
	s := newProcess(t, dir)
	other, err := Open(dir)
	require.NoError(t, err)
	a, hog := begin(t, s, "A", "T"), begin(t, other, "HOG", "")
	require.NoError(t, holdX(a))
	if !torturing() {
		// The short form gives the hog all but a few slabs of a sparse file, and so needs no gigabyte of disk.
		require.NoError(t, os.Truncate(s.file.path, tableLimit))
		s.header.slabs = maxSlabs
		for slab := 100; slab < maxSlabs; slab++ {
			s.slabOwners[slab] = maxTasks + groupCount
		}
	}
	padding := strings.Repeat("x", lock.MaxName-8)
	for _, padding := range []string{padding, ""} {
		for n, err := 0, error(nil); !errors.Is(err, lock.ErrNoStorage); n++ {
			require.NoError(t, err)
			r := numbered(n, padding)
			_, err = hog.Acquire(&lock.Request{Resource: *r, Hash: r.Hash(), Mode: lock.Exclusive})
		}
	}
	require.ErrorIs(t, a.try(padding, lock.Shared), lock.ErrNoStorage)
	require.ErrorIs(t, a.keep("ID", "Q", lock.Shared), lock.ErrNoStorage)
	require.ErrorIs(t, a.try(string(numbered(0, "").Name), lock.Shared), lock.ErrBusy)
	require.Contains(t, listing(t, s), "A holds R exclusive")

	require.NoError(t, other.Close())
	require.NoError(t, a.keep("ID", padding, lock.Shared), "the dead hog's space is taken back")
}
