//go:build failpoints

package shm

import "sync/atomic"

// beforeStore, if a test sets it, runs before each store to the table.
var beforeStore atomic.Pointer[func()]

func failpoint() {
	if hook := beforeStore.Load(); hook != nil {
		(*hook)()
	}
}
