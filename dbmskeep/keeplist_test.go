package dbmskeep

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/currency"
)

func TestKeeplistBehavesAsASlice(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var list keeplist
	model := []currency.Pointer{}
	for step := range 20000 {
		// Spells of growth and of shrinking take it through empty and through many sizes.
		if growing := step/200%2 == 0; len(model) == 0 || growing == (random.IntN(4) > 0) {
			p := currency.Pointer{Key: int64(step)}
			list.add(p)
			model = append(model, p)
		} else {
			n := []int{0, len(model) - 1, random.IntN(len(model))}[random.IntN(3)]
			require.Equal(t, model[n], list.remove(n))
			model = slices.Delete(model, n, n+1)
		}
		require.Equal(t, len(model), list.len())
		for n, p := range model {
			if list.at(n) != p {
				require.Equal(t, p, list.at(n), "step %d, entry %d", step, n)
			}
		}
		if random.IntN(50) == 0 {
			require.Equal(t, model, list.all())
		}
	}
}

func TestAKeeplistUsedAsAQueueStaysSmall(t *testing.T) {
	var list keeplist
	for step := range 10000 {
		if list.add(currency.Pointer{}); step >= 10 {
			list.remove(0)
		}
	}
	require.LessOrEqual(t, cap(list.entries), 32)
}
