// Package nofork keeps descriptors from the children that a host forks. A child
// would otherwise keep this process's file locks and connections alive.
package nofork

// #cgo CFLAGS: -Wall -Wextra -Werror -Wno-unused-parameter
// #include "nofork.h"
import "C"

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// Forbid holds off forks until Allow, for a descriptor that is open only between the two.
func Forbid() {
	runtime.LockOSThread()
	C.nofork_forbid()
}

// Allow undoes Forbid.
func Allow() {
	C.nofork_allow()
	runtime.UnlockOSThread()
}

// Descriptor is closed in every forked child.
type Descriptor struct {
	FD    int
	entry *C.struct_nofork_entry
}

// Open runs open, which must not block, and keeps its descriptor from children.
func Open(open func() (fd int, err error)) (*Descriptor, error) {
	Forbid()
	defer Allow()
	fd, err := open()
	if err != nil {
		return nil, err
	}
	entry := C.nofork_add(C.int(fd))
	if entry == nil {
		_ = unix.Close(fd)
		return nil, unix.ENOMEM
	}
	return &Descriptor{fd, entry}, nil
}

// Ours reports false if the host has closed the descriptor, whose number may
// now be another file's.
func (d *Descriptor) Ours() bool { return bool(C.nofork_is_ours(d.entry)) }

// Close closes the descriptor, if it is still ours. It must be called only once.
func (d *Descriptor) Close() {
	Forbid()
	defer Allow()
	C.nofork_close(d.entry)
}
