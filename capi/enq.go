package main

// #include "eib.h"
import "C"

import (
	"fmt"
	"math/rand/v2"
	"unsafe"

	"github.com/legacylock/legacylock/cicsenq"
	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/lock"
)

type cicsState struct {
	enqueues *cicsenq.Enqueues
	resource lock.Resource // of the call in progress
	// unreported is the failure of a direct call, for the framed call that follows it.
	unreported error
}

var (
	reportEnq = eibReporter(C.LL_FN_ENQ)
	reportDeq = eibReporter(C.LL_FN_DEQ)
)

// llEnqOrDeqDirectly is the whole of a well-formed ENQ or DEQ that succeeds.
// Unless it sets done, C makes the call again with a frame.
//
//export llEnqOrDeqDirectly
func llEnqOrDeqDirectly(handle unsafe.Pointer, call *C.ll_direct) {
	c := (*caller)(handle)
	enqueues := c.cics.enqueues
	if enqueues == nil || !untraced.Load() || c.task.Locks.Lost() != nil {
		return
	}
	defer func() {
		if !call.done {
			if cause := recover(); cause != nil {
				c.cics.unreported = panicError(cause, uintptr(call.name))
			}
		}
	}()
	named, lifetime := cicsenq.Named(unsafe.Slice((*byte)(call.name), call.length)), int64(codes.LifetimeUnit)
	if call.for_task {
		lifetime = codes.LifetimeTask
	}
	var err error
	if call.is_deq {
		err = enqueues.Deq(&named, lifetime)
	} else {
		c.task.Locks.Now = uint32(call.now)
		err = enqueues.Enq(&named, lifetime, !bool(call.nosuspend))
	}
	if err != nil {
		c.cics.unreported = err
		return
	}
	c.failure, call.done = nil, true
}

// processScope keeps this process's addresses apart from every other's. A
// process id would not do: containers that share a space repeat them.
var processScope = rand.Uint64()

//export llEnq
func llEnq(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		nosuspend := c.flag(4, "nosuspend")
		lifetime, err := c.readResource()
		if err != nil {
			return err
		}
		return c.cics.enqueues.Enq(&c.cics.resource, lifetime, !nosuspend)
	}, reportEnq)
}

//export llDeq
func llDeq(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		lifetime, err := c.readResource()
		if err != nil {
			return err
		}
		return c.cics.enqueues.Deq(&c.cics.resource, lifetime)
	}, reportDeq)
}

// readResource reads what ENQ and DEQ share, begins the task, and leaves the
// resource in c.cics.
func (c *caller) readResource() (lifetime int64, err error) {
	if err, c.cics.unreported = c.cics.unreported, nil; err != nil {
		return 0, err
	}
	address := c.address(1, "resource")
	length := c.numberOr(2, "length", halfword, 0)
	lifetime = c.numberOr(3, "lifetime", fullword, codes.LifetimeUnit)
	if c.flag(5, "flags") {
		c.reject("flags", "has a bit that this release does not know")
	}
	t, err := c.beginCICS()
	if err != nil {
		return 0, err
	}
	if c.cics.enqueues == nil {
		c.cics.enqueues = cicsenq.NewEnqueues(t)
	}
	if !c.given(2) {
		c.cics.resource = c.resourceAt(address)
		return lifetime, nil
	}
	if err := cicsenq.CheckLength(length); err != nil {
		return 0, err
	}
	if c.subject = c.arg(1).upTo(int(length)); len(c.subject) < int(length) {
		return 0, cicsenq.LengthError(fmt.Errorf("length is %d, but the resource has only %d bytes", length, len(c.subject)))
	}
	c.cics.resource = cicsenq.Named(c.subject)
	return lifetime, nil
}

func (c *caller) resourceAt(address uintptr) lock.Resource {
	if area := workArea.Load(); area != nil && address-area.start < cicsenq.WorkAreaSize {
		return c.cics.enqueues.InWorkArea(area.host, uint64(address-area.start))
	}
	return c.cics.enqueues.AtAddress(processScope, uint64(address))
}
