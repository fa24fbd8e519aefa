package main

// #include "eib.h"
import "C"

import (
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/legacylock/legacylock/cicsenq"
	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/lock"
	"github.com/legacylock/legacylock/internal/task"
)

type cicsState struct {
	enqueues *cicsenq.Enqueues
	resource lock.Resource // of the call in progress
}

var (
	reportEnq       = eibReporter(C.LL_FN_ENQ)
	reportDeq       = eibReporter(C.LL_FN_DEQ)
	reportSyncpoint = eibReporter(C.LL_FN_SYNCPOINT)
	reportAddress   = eibReporter(C.LL_FN_ADDRESS)
	reportAbend     = eibReporter(C.LL_FN_ABEND)
)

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

//export llSyncpoint
func llSyncpoint(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		rollback := c.flag(1, "rollback")
		t, err := c.beginCICS()
		if err != nil {
			return err
		}
		return t.Syncpoint(!rollback)
	}, reportSyncpoint)
}

//export llAbend
func llAbend(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		// The program means to stop, so no bad parameter and no set-up failure lets it
		// go on. The task is begun so that its terminal's locks can be freed.
		const codeSize = 4
		c.subject = wordField(c.arg(1).upTo(codeSize))
		_, _ = c.begin()
		return cicsenq.Abend(string(c.subject))
	}, reportAbend)
}

type mappedArea struct {
	start uintptr
	host  uint64
}

var (
	workArea    atomic.Pointer[mappedArea]
	mappingArea sync.Mutex
)

func mapWorkArea(t *task.Task) (*mappedArea, error) {
	mappingArea.Lock()
	defer mappingArea.Unlock()
	if workArea.Load() == nil {
		area, host, err := t.Backend.MapWorkArea()
		if err != nil {
			return nil, err
		}
		workArea.Store(&mappedArea{uintptr(unsafe.Pointer(&area[0])), host})
	}
	return workArea.Load(), nil
}

//export llAddressCWA
func llAddressCWA(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		pointer := c.buffer(1, "pointer", doubleword)
		t, err := c.beginCICS()
		if err != nil {
			return err
		}
		area, err := mapWorkArea(t)
		if err == nil {
			binary.NativeEndian.PutUint64(pointer, uint64(area.start))
		}
		return err
	}, reportAddress)
}
