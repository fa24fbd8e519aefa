package main

import (
	"encoding/binary"
	"fmt"

	"github.com/legacylock/legacylock/cklock"
	"github.com/legacylock/legacylock/codes"
)

// filetable is the first parameter of a CK procedure, and the status is the second.
type filetable []byte

const (
	fileNameAt    = 2
	ioTypeAt      = 10
	aModeAt       = 12
	prevOpAt      = 14
	filetableSize = 16

	ksamStatusSize = 2
)

// filetable returns nil if it is bad. A call whose status could not be seen is bad too.
func (c *caller) filetable() filetable {
	if table := c.output(0, filetableSize); len(table) == filetableSize && len(c.output(1, ksamStatusSize)) == ksamStatusSize {
		return filetable(table)
	}
	table := c.buffer(0, "filetable", filetableSize)
	c.buffer(1, "status", ksamStatusSize)
	return table
}

func (t filetable) name() []byte { return wordField(t[fileNameAt:ioTypeAt]) }

// choice reads I-O-TYPE or A-MODE, whose few values show their own byte order.
func (t filetable) choice(at int) int64 {
	const most = 2
	if native := binary.NativeEndian.Uint16(t[at:]); native <= most {
		return int64(native)
	}
	return bigEndian(t[at : at+halfword])
}

// ksamFile returns the open that the call names, even if its status is bad.
func (c *caller) ksamFile() (*cklock.File, error) {
	var number int64
	if c.plain() {
		number = c.number(0, "file", fullword)
	} else if table := c.filetable(); table != nil {
		number = int64(binary.BigEndian.Uint16(table))
	}
	f, err := c.ksam.files.Numbered(number)
	if c.bad != nil {
		return f, c.bad
	}
	if err != nil {
		return nil, err
	}
	if !untraced.Load() {
		c.subject = []byte(f.Name())
	}
	return f, c.task.Locks.Lost()
}

// recordArea reads the record, which is always the third parameter, and its size.
func (c *caller) recordArea(sizeAt int, written bool) cklock.Area {
	const at = 2
	if written {
		c.buffer(at, "record", 0)
	}
	data := c.available(at, "record", cklock.MaxRecordSize)
	return cklock.Area{Size: c.number(sizeAt, "recordsize", halfword), Bytes: data}
}

var reportKSAM = func() (reporters [cklock.Unlock + 1]reporter) {
	for p := range reporters {
		reporters[p] = func(c *caller, err error) fmt.Stringer { return c.reportKSAM(cklock.Procedure(p), err) }
	}
	return reporters
}()

func (c *caller) reportKSAM(p cklock.Procedure, err error) codes.KSAM {
	status, code := c.ksam.success, byte(p)
	if c.ksam.success = codes.KSAMOK; err != nil {
		status, code = cklock.StatusOf(err), 0
	}
	if c.plain() {
		c.setResult(int(status))
		return status
	}
	// The status comes first: the filetable may be what faulted.
	if out := c.output(1, ksamStatusSize); len(out) == ksamStatusSize {
		*(*[ksamStatusSize]byte)(out) = status.Bytes()
	}
	if table := c.output(0, filetableSize); len(table) == filetableSize {
		if p == cklock.Lock || p == cklock.Unlock {
			table[prevOpAt] = code
		} else {
			table[prevOpAt], table[prevOpAt+1] = 0, code
		}
	}
	return status
}
