package dbmskeep

import (
	"slices"

	"github.com/legacylock/legacylock/internal/currency"
)

// keeplist is a sequence with a gap where the last entry was removed. Reading is
// by index, and removing costs the distance from the removal before it, so a
// list is emptied from either end, or sifted in one pass, in linear time.
type keeplist struct {
	entries    []currency.Pointer
	gap, width int
}

func (k *keeplist) len() int { return len(k.entries) - k.width }

func (k *keeplist) at(n int) currency.Pointer {
	if n >= k.gap {
		n += k.width
	}
	return k.entries[n]
}

// reserve makes room for more entries. It doubles, where append's smaller steps
// would leave several times a long list's size as garbage.
func (k *keeplist) reserve(more int) {
	if len(k.entries)+more <= cap(k.entries) {
		return
	}
	entries := make([]currency.Pointer, 0, max(2*k.len(), k.len()+more))
	*k = keeplist{entries: append(append(entries, k.entries[:k.gap]...), k.entries[k.gap+k.width:]...)}
}

func (k *keeplist) add(p currency.Pointer) {
	k.reserve(1)
	k.entries = append(k.entries, p)
}

func (k *keeplist) remove(n int) currency.Pointer {
	p := k.at(n)
	if n >= k.gap && n == k.len()-1 {
		// The gap stays, for a program that takes from both ends in turn.
		k.entries = slices.Delete(k.entries, len(k.entries)-1, len(k.entries))
		return p
	}
	k.moveGap(n)
	k.entries[k.gap+k.width] = currency.Pointer{}
	k.width++
	return p
}

func (k *keeplist) moveGap(to int) {
	switch {
	case k.width == 0:
	case to < k.gap:
		copy(k.entries[to+k.width:], k.entries[to:k.gap])
	default:
		copy(k.entries[k.gap:], k.entries[k.gap+k.width:to+k.width])
	}
	k.gap = to
}

// all returns the entries in order, in the list's own memory.
func (k *keeplist) all() []currency.Pointer {
	k.moveGap(k.len())
	return k.entries[:k.gap]
}
