package main

// #include "shim.h"
import "C"

import (
	"encoding/binary"

	"github.com/legacylock/legacylock/cklock"
	"github.com/legacylock/legacylock/codes"
)

type ksamState struct {
	files *cklock.Files
	// success is the status of the call in progress, if it does not fail.
	success codes.KSAM
}

//export llKSAMOpen
func llKSAMOpen(frame *C.ll_frame) {
	serve(frame, func(c *caller) error { return c.openKSAM(false) }, reportKSAM[cklock.Open])
}

//export llKSAMOpenShared
func llKSAMOpenShared(frame *C.ll_frame) {
	serve(frame, func(c *caller) error { return c.openKSAM(true) }, reportKSAM[cklock.OpenShared])
}

func (c *caller) openKSAM(shared bool) error {
	access := cklock.Access{Shared: shared}
	var number []byte
	if c.plain() {
		c.subject = c.available(0, "name", int(c.arg(0).size))
		access.Type, access.Mode = cklock.IOType(c.number(1, "io_type", fullword)), cklock.AMode(c.number(2, "a_mode", fullword))
		number = c.buffer(3, "file", fullword)
	} else if table := c.filetable(); table != nil {
		c.subject, access.Type, access.Mode = table.name(), cklock.IOType(table.choice(ioTypeAt)), cklock.AMode(table.choice(aModeAt))
		number = table[:halfword]
	}
	t, err := c.begin()
	if err != nil {
		return err
	}
	if c.ksam.files == nil {
		c.ksam.files = cklock.NewFiles(t)
	}
	// A wild pointer faults here, before there is an open that nobody could close.
	copy(number, string(number))
	f, err := c.ksam.files.Open(string(c.subject), access)
	if err != nil {
		return err
	}
	if c.plain() {
		binary.NativeEndian.PutUint32(number, uint32(f.Number()))
	} else {
		binary.BigEndian.PutUint16(number, uint16(f.Number()))
	}
	return nil
}

// onFile serves a procedure that works on an open file. The procedure reads its
// own parameters, and acts only if none of them was bad.
func onFile(frame *C.ll_frame, p cklock.Procedure, run func(*caller, *cklock.File) error) {
	serve(frame, func(c *caller) error {
		f, err := c.ksamFile()
		if f != nil && (p == cklock.Read || p == cklock.ReadByKey || p == cklock.Start) {
			f.Miss()
		}
		if err != nil {
			return err
		}
		return run(c, f)
	}, reportKSAM[p])
}

//export llKSAMClose
func llKSAMClose(frame *C.ll_frame) {
	onFile(frame, cklock.Close, func(c *caller, f *cklock.File) error {
		c.output(0, halfword).putNumber(0, halfword, 0)
		return f.Close()
	})
}

//export llKSAMLock
func llKSAMLock(frame *C.ll_frame) {
	onFile(frame, cklock.Lock, func(c *caller, f *cklock.File) error {
		lockcond := c.number(2, "lockcond", halfword)
		if c.bad != nil {
			return c.bad
		}
		c.task.Locks.Now = uint32(c.frame.now)
		return f.Lock(lockcond)
	})
}

//export llKSAMUnlock
func llKSAMUnlock(frame *C.ll_frame) {
	onFile(frame, cklock.Unlock, func(_ *caller, f *cklock.File) error { return f.Unlock() })
}

//export llKSAMRead
func llKSAMRead(frame *C.ll_frame) {
	onFile(frame, cklock.Read, func(c *caller, f *cklock.File) (err error) {
		into := c.recordArea(3, true)
		if err = c.bad; err == nil {
			c.ksam.success, err = f.Read(into)
		}
		return err
	})
}

//export llKSAMReadByKey
func llKSAMReadByKey(frame *C.ll_frame) {
	onFile(frame, cklock.ReadByKey, func(c *caller, f *cklock.File) (err error) {
		into, key, keyloc := c.recordArea(5, true), c.available(3, "key", cklock.MaxKeyLength), c.number(4, "keyloc", halfword)
		if err = c.bad; err == nil {
			c.ksam.success, err = f.ReadByKey(into, key, keyloc)
		}
		return err
	})
}

//export llKSAMStart
func llKSAMStart(frame *C.ll_frame) {
	onFile(frame, cklock.Start, func(c *caller, f *cklock.File) error {
		relop, key := c.number(2, "relop", halfword), c.available(3, "key", cklock.MaxKeyLength)
		keyloc, keylength := c.number(4, "keyloc", halfword), c.number(5, "keylength", halfword)
		if c.bad != nil {
			return c.bad
		}
		return f.Start(relop, key, keyloc, keylength)
	})
}

//export llKSAMWrite
func llKSAMWrite(frame *C.ll_frame) {
	onFile(frame, cklock.Write, func(c *caller, f *cklock.File) error { return c.storeRecord(f.Write) })
}

//export llKSAMRewrite
func llKSAMRewrite(frame *C.ll_frame) {
	onFile(frame, cklock.Rewrite, func(c *caller, f *cklock.File) error { return c.storeRecord(f.Rewrite) })
}

func (c *caller) storeRecord(store func(cklock.Area) (codes.KSAM, error)) (err error) {
	from := c.recordArea(3, false)
	if err = c.bad; err == nil {
		c.ksam.success, err = store(from)
	}
	return err
}

//export llKSAMDelete
func llKSAMDelete(frame *C.ll_frame) {
	onFile(frame, cklock.Delete, func(_ *caller, f *cklock.File) error { return f.Delete() })
}
