// Package listing takes a copy of a space's locks and waits, works out who
// blocks whom, and writes that as text, JSON or a Graphviz graph.
//
// The copy is complete before anything is written, so a reader that is slow
// holds nothing up.
package listing

import (
	"cmp"
	"iter"
	"slices"
	"time"

	"github.com/legacylock/legacylock/internal/lock"
)

// Scanner is the part of lock.Operator that a listing reads.
type Scanner interface {
	Scan(visit func(*lock.Entry)) error
}

// Listing is what a filter leaves of a space's locks at one time.
type Listing struct {
	now    time.Time
	filter Filter
	// contended is the waits, longest first, and then the locks on the resources that they want.
	contended []*node
	quiet     store
}

// node is a claim in the graph of waits.
type node struct {
	lock.Entry
	// blockers are what the claim cannot end before. A wait's are the locks in
	// its way, or else a wait that is ahead in line. A lock that is in
	// someone's way has its own task's wait, if there is one.
	blockers []*node
	// blocked is the same edges from their other end.
	blocked []*node
}

func (n *node) blockedBy(blocker *node) {
	n.blockers, blocker.blocked = append(n.blockers, blocker), append(blocker.blocked, n)
}

// Take lists what the filter picks. Ages are measured from the end of the scan.
func Take(space Scanner, filter Filter, clock func() time.Time) (*Listing, error) {
	l := &Listing{filter: filter, quiet: store{indexOf: map[lock.Party]uint32{}}}
	err := space.Scan(func(e *lock.Entry) {
		if !e.Claim.Waiting() {
			l.quiet.add(e)
			return
		}
		wait := &node{Entry: *e}
		wait.Resource = e.Resource.Clone()
		l.contended = append(l.contended, wait)
	})
	if err != nil {
		return nil, err
	}
	l.now = clock()
	l.quiet.seal()
	if len(l.contended) > 0 {
		l.link()
		l.narrow()
	}
	return l, nil
}

// link moves the locks on wanted resources into the graph, and adds its edges.
func (l *Listing) link() {
	slices.SortFunc(l.contended, func(a, b *node) int { return cmp.Compare(a.Claim.Ticket, b.Claim.Ticket) })
	waits := l.contended
	var queues [1 << 8]map[string]*lock.Queue // by kind and name
	for _, wait := range waits {
		r := &wait.Resource
		if queues[r.Kind] == nil {
			queues[r.Kind] = map[string]*lock.Queue{}
		}
		queues[r.Kind][string(r.Name)] = new(lock.Queue)
	}
	for _, held := range l.quiet.take(func(kind lock.Kind, name []byte) bool { return queues[kind][string(name)] != nil }) {
		l.contended = append(l.contended, &node{Entry: held})
	}
	// Within a queue, a claim's Ref is its node's index.
	for i, n := range l.contended {
		n.Claim.Ref = lock.Ref(i)
		queues[n.Resource.Kind][string(n.Resource.Name)].Add(n.Claim)
	}

	waitOf, place := map[lock.TaskID]*node{}, map[*lock.Queue]int{}
	for _, wait := range waits {
		queue := queues[wait.Resource.Kind][string(wait.Resource.Name)]
		for blocker := range queue.Blockers(place[queue]) {
			// Holders come first. Naming every waiter ahead would bury them.
			if blocker.Waiting() && len(wait.blockers) > 0 {
				break
			}
			wait.blockedBy(l.contended[blocker.Ref])
		}
		place[queue]++
		waitOf[wait.Party.Task] = wait
	}
	for _, held := range l.contended[len(waits):] {
		if wait := waitOf[held.Party.Task]; wait != nil && len(held.blocked) > 0 {
			held.blockedBy(wait)
		}
	}
}

// narrow keeps the nodes that the filter picks, with all that they wait for and
// all that waits for them.
func (l *Listing) narrow() {
	upstream, downstream := map[*node]bool{}, map[*node]bool{}
	for _, n := range l.contended {
		inWait := n.Claim.Waiting() || len(n.blocked) > 0
		if (inWait || !l.filter.Waits) && l.filter.picks(&n.Entry, l.now) {
			reach(n, upstream, func(n *node) []*node { return n.blockers })
			reach(n, downstream, func(n *node) []*node { return n.blocked })
		}
	}
	left := func(n *node) bool { return !upstream[n] && !downstream[n] }
	l.contended = slices.DeleteFunc(l.contended, left)
	for _, n := range l.contended {
		n.blocked = slices.DeleteFunc(n.blocked, left)
	}
}

func reach(from *node, reached map[*node]bool, next func(*node) []*node) {
	if reached[from] {
		return
	}
	reached[from] = true
	for _, n := range next(from) {
		reach(n, reached, next)
	}
}

// uncontended yields the locks on resources that nobody waits for, from the
// quiet store's ordered or unordered.
func (l *Listing) uncontended(source iter.Seq[lock.Entry]) iter.Seq[*lock.Entry] {
	return func(yield func(*lock.Entry) bool) {
		if l.filter.Waits {
			return
		}
		var current lock.Entry
		for current = range source {
			if l.filter.picks(&current, l.now) && !yield(&current) {
				return
			}
		}
	}
}

func unixTime(seconds uint32) time.Time { return time.Unix(int64(seconds), 0) }

// Age is how long ago a lock was granted or a wait began. A clock that was set
// back, or another host's, does not make it negative.
func Age(e *lock.Entry, now time.Time) time.Duration {
	return max(now.Sub(e.Since), 0).Truncate(time.Second)
}
