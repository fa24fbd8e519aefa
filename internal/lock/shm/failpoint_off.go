//go:build !failpoints

package shm

func failpoint() {}
