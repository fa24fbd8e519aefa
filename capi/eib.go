package main

// #include "eib.h"
import "C"

import (
	"encoding/binary"
	"fmt"

	"github.com/legacylock/legacylock/cicsenq"
	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/task"
)

// beginCICS is begin for a command whose first parameter is the EIB.
func (c *caller) beginCICS() (*task.Task, error) {
	if !c.plain() {
		c.buffer(0, "eib", C.LL_EIB_SIZE)
	}
	return c.begin()
}

// eibReporter returns the reporter of the command whose EIBFN is function.
func eibReporter(function uint16) reporter {
	const queueCommands = C.LL_FN_WRITEQ >> 8
	return func(c *caller, err error) fmt.Stringer {
		response := cicsenq.ResponseTo(err)
		c.setResult(int(response.Resp))
		if c.plain() {
			return response.Resp
		}
		// EIBFN and EIBRCODE lie side by side, and so do EIBRESP and EIBRESP2.
		var head, tail [8]byte
		binary.BigEndian.PutUint16(head[:], function)
		if response.Resp != codes.Normal {
			if head[2] = response.Resp.Condition().RCode; function>>8 == queueCommands {
				head[2] = response.Resp.Condition().QueueRCode
			}
			binary.BigEndian.PutUint32(tail[:], uint32(response.Resp))
			binary.BigEndian.PutUint32(tail[fullword:], uint32(response.Resp2))
		}
		eib := c.output(0, C.LL_EIB_SIZE)
		eib.put(C.LL_EIBFN, head[:])
		eib.put(C.LL_EIBRESP, tail[:fullword])
		eib.put(C.LL_EIBRESP2, tail[fullword:])
		return response.Resp
	}
}
