package main

// #include "shim.h"
import "C"

import (
	"fmt"
	"unsafe"

	"github.com/legacylock/legacylock/dlienq"
	"github.com/legacylock/legacylock/internal/resource"
)

type dliState struct {
	schedule *dlienq.Schedule
}

// Offsets in a PCB mask, and the sizes of the other parameters.
const (
	pcbStatus  = 10
	pcbProcopt = 12
	pcbSize    = 16

	dliFunctionSize = 4
	dliTypesSize    = 256
)

var (
	reportPCBFirst  = pcbReporter(0)
	reportPCBSecond = pcbReporter(1)
)

// pcbReporter returns the reporter of a call whose parameter i is the PCB.
func pcbReporter(i int) reporter {
	return func(c *caller, err error) fmt.Stringer {
		status := dlienq.StatusOf(err)
		c.setResult(status.Number())
		c.output(i, pcbSize).putText(pcbStatus, len(status), string(status))
		return status
	}
}

// beginDLI is begin for a call whose parameter i is the PCB.
func (c *caller) beginDLI(i int) (*dlienq.Schedule, dlienq.Mask, error) {
	pcb := c.buffer(i, "pcb", pcbSize)
	t, err := c.begin()
	if err != nil {
		return nil, dlienq.Mask{}, err
	}
	if c.dli.schedule == nil {
		c.dli.schedule = dlienq.NewSchedule(t)
	}
	c.subject = wordField(pcb[:resource.DLIWordSize])
	return c.dli.schedule, dlienq.Mask{Address: uintptr(unsafe.Pointer(&pcb[0])), Database: c.subject, Procopt: pcb[pcbProcopt:]}, nil
}

// qClass reads an X(1), which is blank if it is empty.
func (c *caller) qClass(i int) byte {
	if class := c.available(i, "class", 1); len(class) == 1 {
		return class[0]
	}
	return ' '
}

//export llDLISchedule
func llDLISchedule(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		organization := c.word(1, "organization", resource.DLIWordSize)
		types := c.optionalWord(2, "segment types", dliTypesSize)
		schedule, mask, err := c.beginDLI(0)
		if err != nil {
			return err
		}
		return schedule.Add(mask, organization, types)
	}, reportPCBFirst)
}

//export llDLIAccess
func llDLIAccess(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		function, class := c.word(0, "function", dliFunctionSize), byte(' ')
		if c.given(3) {
			class = c.qClass(3)
		}
		if c.plain() && c.given(4) {
			c.reject("path", string(c.arg(4).upTo(dlienq.PathSize)))
		}
		path := c.available(2, "path", dlienq.PathSize)
		schedule, mask, err := c.beginDLI(1)
		if err != nil {
			return err
		}
		return schedule.Access(function, mask, path, class)
	}, reportPCBSecond)
}

//export llDLIDeq
func llDLIDeq(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		class := c.qClass(1)
		schedule, mask, err := c.beginDLI(0)
		if err != nil {
			return err
		}
		return schedule.Deq(mask, class)
	}, reportPCBFirst)
}

//export llDLITerm
func llDLITerm(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		if _, _, err := c.beginDLI(0); err != nil {
			return err
		}
		return c.task.Syncpoint(true)
	}, reportPCBFirst)
}
