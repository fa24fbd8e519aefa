//go:build failpoints

package shm

import (
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/lock"
)

// stage plays kill cases one after another in one table, which each must leave empty.
type stage struct {
	*testing.T
	dir      string
	survivor *Space
}

func newStage(t *testing.T) *stage {
	dir := t.TempDir()
	return &stage{t, dir, newProcess(t, dir)}
}

// play kills the victim at store n, lets between run, and checks what is left.
func (s *stage) play(index, n int, newVictim func(*testing.T, string, int) victim, between func()) (finished bool) {
	c := &killCases[index]
	a, b := begin(s, s.survivor, "A", "U"), begin(s, s.survivor, "B", "")
	b.profile.WaitLimit = 20 * time.Second
	require.NoError(s, errors.Join(a.try("SAFE", lock.Exclusive), a.keep("ID", "KEPT", lock.Exclusive)))
	if c.before != nil {
		require.NoError(s, c.before(a))
	}
	act, wait := newVictim(s.T, s.dir, index), func() error { return nil }
	if c.meanwhile != nil {
		wait = c.meanwhile(a, b)
	}
	finished = act(n)
	between()

	require.NoError(s, wait(), "store %d: the waiter was left behind", n)
	s.requireOutcome(c, n, finished)
	require.NoError(s, s.survivor.Check(), "store %d", n)
	require.NoError(s, errors.Join(a.Drop(""), a.End(), b.End()))
	if err := s.survivor.Drop(lock.TerminalNamed("T"), ""); !errors.Is(err, lock.ErrNoKeep) {
		require.NoError(s, err)
	}
	requireEmpty(s, s.survivor)
	return finished
}

// requireOutcome asks as another task would, and only then compares with the listing.
func (s *stage) requireOutcome(c *killCase, n int, finished bool) {
	prober, busy := begin(s, s.survivor, "P", ""), map[string]bool{}
	for _, name := range []string{"R", "Q", longName, "SAFE", "KEPT"} {
		if err := prober.try(name, lock.Exclusive); err != nil {
			require.ErrorIs(s, err, lock.ErrBusy)
			busy[name[:min(len(name), 8)]] = true
		}
	}
	require.NoError(s, prober.End())

	var holds, keeps []string
	locked := map[string]bool{}
	for _, line := range listing(s, s.survivor) {
		if strings.HasPrefix(line, "T/") {
			keeps = append(keeps, line)
		} else {
			holds = append(holds, line)
		}
		if words := strings.Fields(line); words[3] != "none" {
			locked[words[2]] = true
		}
	}
	require.Equal(s, locked, busy, "store %d: just what is held is busy", n)
	require.ElementsMatch(s, append([]string{"A holds SAFE exclusive", "U/ID holds KEPT exclusive"}, c.holds...), holds, "store %d", n)
	allowed := slices.Clone(c.keeps)
	if allowed == nil {
		allowed = []string{""}
	} else if finished {
		allowed = allowed[len(allowed)-1:]
	}
	require.Contains(s, allowed, strings.Join(keeps, ","), "store %d", n)
}

// repair is all that a newcomer might do about the dead.
func repair(s *Space) error {
	r, err := newActor(s, "R", "")
	if err != nil {
		return err
	}
	for _, name := range []string{"R", "Q", longName} {
		if err := r.try(name, lock.Exclusive); err != nil && !errors.Is(err, lock.ErrBusy) {
			return err
		}
	}
	return s.work((*worker).reclaim)
}

func eachKillCase(t *testing.T, test func(s *stage, index int)) {
	for index, c := range killCases {
		t.Run(c.name, func(t *testing.T) { test(newStage(t), index) })
	}
}

// stride is how far to go to the next store: 1 in the long form, and a seeded
// number up to most in the short one.
func stride(random *rand.Rand, most int) int {
	if torturing() {
		return 1
	}
	return 1 + random.IntN(most)
}

func TestKillAtEveryStore(t *testing.T) {
	eachKillCase(t, func(s *stage, index int) {
		n := 0
		for !s.play(index, n, quickVictim, func() {}) {
			n++
		}
		require.Positive(s, n, "the operation has no failpoint")
		s.Logf("%d kills", n)
	})
}

func TestSIGKILLAtStores(t *testing.T) {
	eachKillCase(t, func(s *stage, index int) {
		random := rand.New(rand.NewPCG(uint64(index), 1))
		for n := 0; !s.play(index, n, realVictim, func() {}); {
			n += stride(random, 8)
		}
	})
}

func TestKillAgainDuringTheRepair(t *testing.T) {
	eachKillCase(t, func(s *stage, index int) {
		random, kills := rand.New(rand.NewPCG(uint64(index), 2)), 0
		for n, finished := 0, false; !finished; n += stride(random, 12) {
			for m, repaired := 0, false; !repaired; m += stride(random, 25) {
				finished = s.play(index, n, quickVictim, func() {
					repairer, err := Open(s.dir)
					require.NoError(s, err)
					repaired = dieDuring(s.T, repairer, m, func() error { return repair(repairer) })
				})
				kills++
			}
		}
		s.Logf("%d pairs of kills", kills)
	})
}

func TestKillWhileMakingOrGrowingTheTable(t *testing.T) {
	for n, finished := 0, false; !finished; n++ {
		dir := t.TempDir()
		require.NoError(t, os.WriteFile(filepath.Join(dir, tableName), nil, 0o600))
		f, err := openFile(filepath.Join(dir, tableName))
		require.NoError(t, err)
		victim := &Space{file: f}
		// Until the table is mapped there is nothing to take away but the descriptor.
		finished = dieDuring(t, victim, n, func() error {
			if err := errors.Join(f.join(), victim.attach()); err != nil {
				return err
			}
			return victim.work(func(w *worker) { must(w.grow(0)) })
		})
		s := newProcess(t, dir)
		a := begin(t, s, "A", "")
		require.NoError(t, errors.Join(holdX(a), a.End()), "store %d", n)
		requireEmpty(t, s)
	}
}
