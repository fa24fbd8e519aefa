package shm

import "sync/atomic"

// Every store to the table that another process can see goes through this
// file, so that a test can kill the process before any of them.

// put is for a store whose order does not matter until the next atomic one.
func put[T ~uint32 | ~uint64](word *T, value T) {
	failpoint()
	*word = value
}

func publish32(word *uint32, value uint32) {
	failpoint()
	atomic.StoreUint32(word, value)
}

func publish64(word *uint64, value uint64) {
	failpoint()
	atomic.StoreUint64(word, value)
}

func swap32(word *uint32, from, to uint32) bool {
	failpoint()
	return atomic.CompareAndSwapUint32(word, from, to)
}

func swap64(word *uint64, from, to uint64) bool {
	failpoint()
	return atomic.CompareAndSwapUint64(word, from, to)
}

func add32(word *uint32, n uint32) uint32 {
	failpoint()
	return atomic.AddUint32(word, n)
}

func add64(word *uint64, n uint64) uint64 {
	failpoint()
	return atomic.AddUint64(word, n)
}

// raise32 makes *word at least value.
func raise32(word *uint32, value uint32) {
	for old := load32(word); old < value && !swap32(word, old, value); {
		old = load32(word)
	}
}

func load32(word *uint32) uint32 { return atomic.LoadUint32(word) }
func load64(word *uint64) uint64 { return atomic.LoadUint64(word) }

func (c *cell) loadState() state { return state(load32(&c.state)) }
func (s *slot) loadLife() life   { return life(load64(&s.life)) }
