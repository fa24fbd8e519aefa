package main

// #include <stdlib.h>
// #include "shim.h"
import "C"

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"strings"
	"time"
	"unsafe"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
	"github.com/legacylock/legacylock/internal/task"
)

// caller is the Go side of one thread, or of a detached task. C keeps a pointer
// to it, so it is pinned until dispose.
type caller struct {
	pin runtime.Pinner
	running
	failure error   // why the last call did not succeed
	text    *C.char // the last message handed to C

	// These are about the call in progress. The frame is C's.
	frame *C.ll_frame
	args  []arg
	bad   error // the first parameter that could not be read
	// subject is what the call is about, for the trace. It may be the caller's memory.
	subject []byte
}

// running is all that ends with the task. Each system's state is zero until the
// task first uses that system.
type running struct {
	task *task.Task
	// traced is how much of the task's waiting the trace has shown.
	traced time.Duration
	cics   cicsState
	queues queueState
	ksam   ksamState
	idms   idmsState
	dbms   dbmsState
	dli    dliState
}

// A reporter gives a call's outcome to the caller in a system's way, whatever
// state the parameters are in, and returns the status for the trace.
type reporter func(c *caller, err error) fmt.Stringer

func callerOf(frame *C.ll_frame) *caller {
	if frame.new_thread {
		// The goroutine stays with the thread, so this lasts.
		debug.SetPanicOnFault(true)
	}
	c := (*caller)(frame.caller)
	if c == nil {
		c = new(caller)
		c.pin.Pin(c)
		countCallers(+1)
		frame.caller = unsafe.Pointer(c)
	}
	c.frame, c.bad, c.subject = frame, nil, nil
	c.args = unsafe.Slice((*arg)(frame.args), frame.count)
	return c
}

// serve is the Go half of every entry point that can fail.
func serve(frame *C.ll_frame, run func(*caller) error, report reporter) {
	c := callerOf(frame)
	defer c.survive(report)
	c.conclude(run(c), report)
}

// survive turns a panic into a status. A second one means that even the status
// cannot be written.
func (c *caller) survive(report reporter) {
	if cause := recover(); cause != nil {
		var pointers []uintptr
		for i := range c.args {
			pointers = append(pointers, uintptr(unsafe.Pointer(c.args[i].data)))
		}
		c.subject = nil
		c.concludeSafely(panicError(cause, pointers...), report)
	}
}

// panicError explains a panic. A fault is in one of the call's parameters or
// else in the only other memory that can vanish, the lock table.
func panicError(cause any, parameters ...uintptr) error { //nolint:forbidigo // what recover returns
	const longestParameter = 1 << 16
	fault, isFault := cause.(interface{ Addr() uintptr })
	if !isFault {
		return fmt.Errorf("internal error: %v", cause)
	}
	for _, start := range parameters {
		if fault.Addr()-start < longestParameter {
			return fmt.Errorf("%w: it reaches %#x, which this process may not use", codes.ErrParameter, fault.Addr())
		}
	}
	return fmt.Errorf("the lock table is %w (it was cut short while in use); end every program that uses it, then delete it", lock.ErrDamaged)
}

func (c *caller) concludeSafely(err error, report reporter) {
	defer func() { _ = recover() }()
	c.conclude(err, report)
}

func (c *caller) conclude(err error, report reporter) {
	c.failure = err
	status := report(c, err)
	if !untraced.Load() {
		c.trace(status)
	}
	if err == nil {
		return
	}
	if abend, ok := errors.AsType[*task.Abend](err); ok {
		c.abend(abend)
	} else if errors.Is(err, lock.ErrLost) && c.task != nil {
		// The caller has now been told, so its next call may begin a new task.
		_ = c.takeTask().End(false)
	}
}

// begin returns the task, which it begins if need be. A handler calls it after
// reading its parameters: if one was bad, that is the error.
func (c *caller) begin() (*task.Task, error) {
	if c.bad != nil {
		return nil, c.bad
	}
	if c.task == nil {
		t, err := beginTask(C.GoString(C.ll_program_name()))
		if err != nil {
			return nil, err
		}
		c.task = t
	}
	c.task.Locks.Now = uint32(c.frame.now)
	return c.task, c.task.Locks.Lost()
}

// takeTask hands over the task to be ended, and forgets all that was the task's.
func (c *caller) takeTask() *task.Task {
	t := c.task
	c.running = running{}
	return t
}

// abend backs the task out and says why. C then ends the process or calls the host's handler.
func (c *caller) abend(abend *task.Abend) {
	lines := resource.Lines(abend)
	if t := c.takeTask(); t != nil {
		if err := t.EndAbnormally(); err != nil {
			lines = append(lines, "while backing out: "+resource.Line(err))
		}
	}
	tell(lines...)
	c.setText(strings.Join(lines, "\n  "))
	code := unsafe.Slice((*byte)(unsafe.Pointer(&c.frame.abend)), len(c.frame.abend)-1)
	copy(code, abend.Code)
}

// setText gives C a message, which stays the caller's to free.
func (c *caller) setText(text string) {
	C.free(unsafe.Pointer(c.text))
	c.text = C.CString(text)
	c.frame.text = c.text
}

// dispose frees a caller that has no task, once C has forgotten it.
func (c *caller) dispose() {
	C.free(unsafe.Pointer(c.text))
	c.text = nil
	c.pin.Unpin()
	countCallers(-1)
}

// plain reports whether the call came through a plain C function.
func (c *caller) plain() bool { return bool(c.frame.plain) }

// setResult sets what a plain C function returns.
func (c *caller) setResult(status int) { c.frame.result = C.int32_t(status) }
