package main

// #include <stdlib.h>
// #include "shim.h"
import "C"

import (
	"errors"
	"strings"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/legacylock/legacylock/internal/backend"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
	"github.com/legacylock/legacylock/internal/settings"
	"github.com/legacylock/legacylock/internal/task"
)

// process is what all of a process's tasks share. Nothing is set up before the
// first call that needs it, and a set-up that failed is tried again by the next.
var process struct {
	sync.Mutex
	backend *backend.Backend
	told    string // the last set-up failure that was printed
}

// getenv asks C, because Go's copy of the environment misses what the host has set since.
func getenv(name string) string {
	cName := C.CString(name)
	defer C.free(unsafe.Pointer(cName))
	return C.GoString(C.ll_getenv(cName))
}

// tell writes a message to standard error, in one write.
func tell(lines ...string) {
	_, _ = unix.Write(unix.Stderr, []byte("legacylock: "+strings.Join(lines, "\n  ")+"\n"))
}

func beginTask(program string) (*task.Task, error) {
	b, err := openBackend()
	if err != nil {
		return nil, setupFailed(err)
	}
	t, err := task.Begin(b, program)
	if err != nil && !errors.Is(err, lock.ErrNoStorage) {
		return nil, setupFailed(err)
	}
	return t, err
}

func openBackend() (*backend.Backend, error) {
	process.Lock()
	defer process.Unlock()
	if process.backend != nil {
		return process.backend, nil
	}
	s, err := settings.Read(getenv)
	if err == nil {
		err = startTrace(s.Trace)
	}
	if err == nil {
		process.backend, err = backend.Create(s)
	}
	return process.backend, err
}

// setupFailed prints a failure, unless it is the same as the one before.
func setupFailed(err error) error {
	process.Lock()
	defer process.Unlock()
	if text := resource.Line(err); text != process.told {
		process.told = text
		tell(text)
	}
	return &task.SetupError{Cause: err}
}
