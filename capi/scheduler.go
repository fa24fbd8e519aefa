package main

import (
	"runtime"
	"sync"
)

// A thread that sleeps in a wait, or has gone back to C, keeps its share of Go's
// scheduler until the runtime's monitor takes that away, milliseconds later. So
// that no thread waits for the monitor, there is a share for every caller.
const maxShares = 256

var callers struct {
	sync.Mutex
	count int
}

func countCallers(change int) {
	callers.Lock()
	defer callers.Unlock()
	// One more is for the library's own goroutines.
	if callers.count += change; callers.count > 1 && callers.count >= runtime.GOMAXPROCS(0) {
		runtime.GOMAXPROCS(max(min(2*callers.count, maxShares), runtime.GOMAXPROCS(0)))
	}
}
