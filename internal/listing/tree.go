package listing

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/legacylock/legacylock/internal/lock"
)

// row is a line of the text listing.
type row struct {
	*lock.Entry
	depth int
	// cause is set for a lock that others wait for, and whose holder waits for nothing.
	cause bool
}

// rows yields the trees of waits, the one with the longest wait first, and then
// the other locks.
func (l *Listing) rows(quiet iter.Seq[lock.Entry]) iter.Seq[row] {
	return func(yield func(row) bool) {
		t := tree{yield: yield, drawn: map[*node]bool{}}
		listed := map[*node]bool{}
		for _, n := range l.contended {
			listed[n] = true
		}
		// A cycle has no root, so it is entered at its first lock that is not yet drawn.
		for _, starts := range []func(*node) bool{
			func(n *node) bool {
				return (n.Claim.Waiting() || len(n.blocked) > 0) && !slices.ContainsFunc(n.blockers, func(b *node) bool { return listed[b] })
			},
			func(n *node) bool { return !n.Claim.Waiting() && inCycle(n) },
			func(*node) bool { return true },
		} {
			for _, n := range slices.SortedStableFunc(slices.Values(l.contended), byLongestWait) {
				if !t.drawn[n] && starts(n) && !t.draw(n, 0) {
					return
				}
			}
		}
		for e := range l.uncontended(quiet) {
			if !yield(row{Entry: e}) {
				return
			}
		}
	}
}

func inCycle(n *node) bool {
	reached := map[*node]bool{}
	for _, blocked := range n.blocked {
		reach(blocked, reached, func(n *node) []*node { return n.blocked })
	}
	return reached[n]
}

func byLongestWait(a, b *node) int { return cmp.Compare(a.firstTicket(), b.firstTicket()) }

func (n *node) firstTicket() uint64 {
	switch {
	case n.Claim.Waiting():
		return n.Claim.Ticket
	case len(n.blocked) > 0:
		return n.blocked[0].Claim.Ticket
	default:
		return math.MaxUint64
	}
}

type tree struct {
	yield func(row) bool
	drawn map[*node]bool
}

// draw puts a wait under each of its blockers, but what is below it only once.
func (t *tree) draw(n *node, depth int) bool {
	again := t.drawn[n]
	if again && !n.Claim.Waiting() {
		return true
	}
	t.drawn[n] = true
	if !t.yield(row{&n.Entry, depth, !n.Claim.Waiting() && len(n.blocked) > 0 && len(n.blockers) == 0}) {
		return false
	}
	return again || !slices.ContainsFunc(n.blocked, func(below *node) bool { return !t.draw(below, depth+1) })
}
