package main

// #include "shim.h"
import "C"

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"unsafe"

	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/resource"
)

// done is the status of the calls that have none of their own.
type done bool

func (d done) String() string {
	if d {
		return "done"
	}
	return "failed"
}

func reportDone(c *caller, err error) fmt.Stringer {
	if err != nil {
		c.setResult(-1)
	}
	return done(err == nil)
}

//export llEndTask
func llEndTask(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		if t := c.takeTask(); t != nil {
			return t.End(true)
		}
		return nil
	}, reportDone)
}

// llLeave ends the task of a thread that is returning or exiting the process.
//
//export llLeave
func llLeave(frame *C.ll_frame) {
	c := callerOf(frame)
	defer func() {
		_ = recover()
		frame.caller = nil
		c.dispose()
	}()
	t, commit := c.takeTask(), c.flag(0, "commit")
	if t == nil {
		return
	}
	if work := t.Unsettled(); !commit && len(work) > 0 {
		tell("the exit status is not 0, so this was backed out: " + resource.Printable(strings.Join(work, ", ")))
	}
	// Only work that should have been committed is worth a word: the rest ends with the process.
	if unsettled, err := t.Unsettled(), t.End(commit); err != nil && commit && len(unsettled) > 0 {
		tell("backed out at exit: " + resource.Line(err))
	}
}

//export llTerminal
func llTerminal(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		c.subject = c.word(0, "id", lock.MaxTerminal)
		t, err := c.begin()
		if err != nil {
			return err
		}
		return t.SetTerminal(lock.TerminalNamed(string(c.subject)))
	}, reportDone)
}

// llMessage is not a call in the sense of the next message or the trace.
//
//export llMessage
func llMessage(frame *C.ll_frame) {
	const size = 200
	c := callerOf(frame)
	defer func() { _ = recover() }()
	text := C.GoString(C.ll_refusal())
	if text == "" && c.failure != nil {
		text = resource.Line(c.failure)
	}
	if c.plain() {
		c.setText(text)
		return
	}
	out := c.output(0, size)
	out.putText(0, len(out), text)
}

// detached holds the tasks that are on no thread, by handle.
var detached = struct {
	sync.Mutex
	last    int64
	callers map[int64]*caller
}{callers: map[int64]*caller{}}

//export llDetach
func llDetach(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		_, err := c.begin()
		return err
	}, reportDone)
	// Another thread may attach the caller as soon as it is in the map.
	if c := callerOf(frame); c.failure == nil {
		detached.Lock()
		defer detached.Unlock()
		detached.last++
		detached.callers[detached.last] = c
		c.setNumber(0, doubleword, detached.last)
		frame.caller = nil
	}
}

//export llAttach
func llAttach(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		if c.task != nil {
			return errors.New("this thread already has a task; end it or detach it first")
		}
		handle := c.number(0, "task", doubleword)
		detached.Lock()
		defer detached.Unlock()
		other := detached.callers[handle]
		if other == nil {
			return errors.New("no detached task has that handle; each can be attached once")
		}
		delete(detached.callers, handle)
		frame.caller = unsafe.Pointer(other)
		c.dispose()
		return nil
	}, reportDone)
}
