package shm

import (
	"errors"
	"math/rand/v2"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/lock"
)

var damageNames = []string{"R", "Q", "S", longName}

// liveWords returns the words of the table that are not zero, and their neighbours.
func liveWords(s *Space) (live []*uint32) {
	words := unsafe.Slice((*uint32)(unsafe.Pointer(s.table)), (cellsOffset+int(s.header.slabs)*slabSize)/4)
	for n := range words[:len(words)-1] {
		if words[n] != 0 || words[n+1] != 0 {
			live = append(live, &words[n])
		}
	}
	return live
}

func spoil(random *rand.Rand, live []*uint32) {
	word := live[random.IntN(len(live))]
	*word = []uint32{0, random.Uint32(), *word ^ 1<<random.IntN(32), *live[random.IntN(len(live))], slabCells + random.Uint32N(4*slabCells)}[random.IntN(5)]
}

// Whatever is in the table, each call returns, and none with an error that is not a plain one.
func TestRandomDamageNeitherCrashesNorHangs(t *testing.T) {
	seeds, noticed := uint64(150), 0
	if torturing() {
		seeds = 5000
	}
	for seed := range seeds {
		random := rand.New(rand.NewPCG(seed, 3))
		t.Run("", func(t *testing.T) {
			s := newProcess(t, t.TempDir())
			a, b, c := begin(t, s, "A", "T"), begin(t, s, "B", "U"), begin(t, s, "C", "")
			require.NoError(t, errors.Join(holdX(a), b.try("S", lock.Shared), a.keep("ONE", "Q", lock.Shared), b.keep("TWO", longName, lock.Shared)))
			wait := c.queueFor("R", lock.Shared)
			live := liveWords(s)
			for range 1 + random.IntN(40) {
				spoil(random, live)
			}
			a.profile.WaitLimit, b.profile.WaitLimit, c.profile.WaitLimit = 0, 0, 0
			errs := []error{wait()}
			for _, name := range damageNames {
				_, upgraded := a.Upgrade(&lock.KeepRequest{ID: "ONE", Mode: lock.Exclusive})
				errs = append(errs, upgraded, a.get(name, lock.Shared), b.try(name, lock.Exclusive), b.keep(name[:1], name, lock.Shared))
			}
			_, begun := newActor(s, "D", "T")
			_, counted := s.Stats()
			errs = append(errs, begun, counted, s.Scan(func(*lock.Entry) {}), a.Drop("ONE"), b.Drop(""), a.owner.ReleaseAll(), a.End(), b.End(), c.End(), s.Check())
			err := errors.Join(errs...)
			if errors.Is(err, lock.ErrDamaged) {
				noticed++
			}
			if err != nil {
				require.NotContains(t, err.Error(), "internal error")
			}
		})
	}
	require.Positive(t, noticed)
}
