package main

// #include "idms.h"
import "C"

import (
	"encoding/binary"
	"fmt"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/idmskeep"
)

// keepRequest reads parameter i as a KEEP-REQUEST. A fault is left in c.bad.
func (c *caller) keepRequest(i int) (request idmskeep.Request) {
	const id, current, kind, wait, size = 16, 32, 48, 54, 64
	raw := c.bytes(i, "request", size)
	if c.bad != nil {
		return request
	}
	fields := idmskeep.Fields{
		Operation: wordField(raw[:id]), ID: idField(raw[id:current], c.fromC(i)),
		Current: wordField(raw[current:kind]), Kind: wordField(raw[kind:wait]), Wait: wordField(raw[wait:]),
	}
	c.subject = fields.ID
	request, c.bad = fields.Parse()
	return request
}

// keepLongterm makes the request, and returns the flags in parameter i.
func (c *caller) keepLongterm(block idmskeep.Block, request *idmskeep.Request, i int) error {
	flags, err := c.idms.units.KeepLongterm(block, request)
	if err == nil && request.Notifies() {
		c.setNumber(i, fullword, int64(flags))
	}
	return err
}

//export llIDMSKeep
func llIDMSKeep(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		request := c.keepRequest(1)
		c.checkResult(2, "notification", fullword)
		_, block, err := c.beginWithCtrl()
		if err != nil {
			return err
		}
		return c.keepLongterm(block, &request, 2)
	}, reportKeepLongterm)
}

// keepExits checks #KEEP's exits, and reports whether there is a DEADXIT.
func (c *caller) keepExits(i int) bool {
	const count, deadxit = 3, 1
	if !c.given(i) {
		return false
	}
	raw := c.bytes(i, "exits", count*doubleword)
	if raw == nil {
		return false
	}
	var exits [count]uint64
	for n, name := range [count]string{"NWTXIT", "DEADXIT", "ERROR"} {
		exits[n] = binary.NativeEndian.Uint64(raw[n*doubleword:])
		if exits[n] != 0 && (exits[n] < C.LL_LOWEST_ADDRESS || exits[n] > C.LL_HIGHEST_CODE) {
			c.reject(name, "is neither NULL nor the address of a program")
		}
	}
	c.frame.detail = C.LL_EXITS_READABLE
	return exits[deadxit] != 0
}

//export llHashKeep
func llHashKeep(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		// The exits come first, so that any other fault can reach ERROR.
		hasDeadxit := c.keepExits(2)
		request := c.keepRequest(0)
		c.present(1, "register-0")
		c.checkResult(1, "register-0", fullword)
		units, err := c.beginIDMS()
		if err != nil {
			return err
		}
		if hasDeadxit {
			request.ExitOnDeadlock()
		}
		return c.keepLongterm(units.Last(), &request, 1)
	}, func(c *caller, err error) fmt.Stringer {
		status := idmskeep.Status(codes.MajorKeepLongterm, err)
		c.setResult(int(status))
		return status
	})
}
