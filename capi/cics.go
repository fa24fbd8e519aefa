package main

// #include "eib.h"
import "C"

import (
	"encoding/binary"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/legacylock/legacylock/cicsenq"
	"github.com/legacylock/legacylock/internal/task"
)

var (
	reportSyncpoint = eibReporter(C.LL_FN_SYNCPOINT)
	reportAddress   = eibReporter(C.LL_FN_ADDRESS)
	reportAbend     = eibReporter(C.LL_FN_ABEND)
)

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
