// Package nofork keeps a host from forking at the moments when a child would
// inherit a descriptor that must stay this process's alone.
package nofork

// Forbid and Allow are set once, by the C boundary. A Go program needs neither,
// because it forks only to exec.
var Forbid, Allow = func() {}, func() {}
