package shm

import "github.com/legacylock/legacylock/internal/lock"

// The uncontended case, written out: a name that fits one cell, and whose hash
// no other cell has. It makes the same stores in the same order as acquire and
// release, and leaves to them whatever is out of the ordinary, so it needs no guard.

// quickChain is the most cells that it looks at.
const quickChain = 8

// lacks reports whether the chain from r is sure to have no cell with this hash.
func (t *session) lacks(r ref, hash uint32) bool {
	for n := 0; r != 0; n++ {
		if n == quickChain || !t.known(r) || t.cells[r%maxCells].hash == hash {
			return false
		}
		r = t.cells[r%maxCells].next
	}
	return true
}

// Acquire grants a lock, or queues for it.
func (t *session) Acquire(request *lock.Request) (lock.Ref, error) {
	name, r := request.Resource.Name, t.pool.free
	p := &t.partitions[request.Hash%partitionCount]
	head := &p.heads[bucketOf(request.Hash)]
	if len(name)+len(request.Resource.Label) > cellText || request.Replaces != 0 || !t.known(r) || !swap64(&p.latch, 0, uint64(t.self)) {
		return t.acquireGuarded(request)
	}
	if *head != 0 && !t.lacks(*head, request.Hash) {
		publish64(&p.latch, 0)
		return t.acquireGuarded(request)
	}
	c := &t.cells[r%maxCells]
	t.pool = pool{c.next, t.pool.spare - 1, t.pool.used + 1}
	c.next, c.hash, c.holder, c.size, c.owner, c.since = *head, request.Hash, t.holder, uint16(len(name)), uint64(request.Owner), request.Now
	copy(c.text[:], name)
	label := request.Resource.Label
	if label != "" {
		copy(c.text[len(name):], label)
	}
	put(&c.state, uint32(claimState(request, len(label))|phaseHeld))
	publish32(head, r)
	publish64(&p.latch, 0)
	put(&t.slot.grants, t.slot.grants+1)
	return lock.Ref(r), nil
}

// Release frees a lock.
func (t *session) Release(held lock.Ref) error {
	r := ref(held)
	c := &t.cells[r%maxCells]
	p := &t.partitions[c.hash%partitionCount]
	head := &p.heads[bucketOf(c.hash)]
	if c.textSize() > cellText || t.pool.spare > idleCells || !swap64(&p.latch, 0, uint64(t.self)) {
		return t.releaseGuarded(held)
	}
	if *head != r || c.next != 0 && !t.lacks(c.next, c.hash) {
		publish64(&p.latch, 0)
		return t.releaseGuarded(held)
	}
	put(head, c.next)
	publish64(&p.latch, 0)
	put(&c.state, uint32(phaseFree))
	c.next = t.pool.free
	t.pool = pool{r, t.pool.spare + 1, t.pool.used - 1}
	return nil
}
