package main

// #include "shim.h"
import "C"

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"unsafe"

	"github.com/legacylock/legacylock/codes"
)

// Every slice that these methods return is the caller's own memory. It is valid
// until the entry point returns, and never reaches outside the caller's item.
//
// A method that meets a bad parameter returns a zero value and remembers the
// fault, and caller.begin reports the first.

type arg C.ll_arg

// The widths of numbers.
const (
	halfword   = 2
	fullword   = 4
	doubleword = 8
)

var absent arg

func (c *caller) arg(i int) *arg {
	if i < len(c.args) {
		return &c.args[i]
	}
	return &absent
}

// given reports whether an optional parameter is there.
func (c *caller) given(i int) bool { return c.arg(i).form != C.LL_ABSENT }

// fromC reports whether the parameter's bytes come with no declaration, so that
// a NUL may end its text early.
func (c *caller) fromC(i int) bool { return c.plain() || c.arg(i).form == C.LL_RAW }

// reject remembers a bad parameter.
func (c *caller) reject(name, fault string) {
	if c.bad == nil {
		c.bad = fmt.Errorf("%w: %s %s", codes.ErrParameter, name, fault)
	}
}

func (c *caller) present(i int, name string) bool {
	switch c.arg(i).form {
	case C.LL_ABSENT:
		c.reject(name, "is missing")
	case C.LL_BY_VALUE:
		c.reject(name, "is passed BY VALUE; pass it BY REFERENCE")
	default:
		return true
	}
	return false
}

// upTo returns the parameter's first size bytes, or all that it has.
func (a *arg) upTo(size int) []byte {
	if a.data == nil {
		return nil
	}
	if a.form != C.LL_RAW {
		size = int(min(int64(size), int64(a.size)))
	}
	return unsafe.Slice((*byte)(a.data), size)
}

// address identifies a block, or is a resource in itself.
func (c *caller) address(i int, name string) uintptr {
	c.present(i, name)
	return uintptr(unsafe.Pointer(c.arg(i).data))
}

// available returns up to size bytes of a parameter, for a call that judges
// their number itself.
func (c *caller) available(i int, name string, size int) []byte {
	c.present(i, name)
	return c.arg(i).upTo(size)
}

// bytes returns exactly size bytes to read.
func (c *caller) bytes(i int, name string, size int) []byte {
	data := c.available(i, name, size)
	if len(data) < size {
		c.reject(name, fmt.Sprintf("has %d bytes, and the call needs %d", len(data), size))
		return nil
	}
	return data
}

// buffer returns exactly size bytes to write.
func (c *caller) buffer(i int, name string, size int) []byte {
	data := c.bytes(i, name, size)
	if c.arg(i).constant {
		c.reject(name, "is a literal or is passed BY CONTENT, so nothing can be returned in it")
		return nil
	}
	return data
}

// block is as much of a parameter as may be written, which may be none.
type block []byte

// output returns a parameter for a reporter, which writes what fits.
func (c *caller) output(i, size int) block {
	if a := c.arg(i); !a.constant {
		return a.upTo(size)
	}
	return nil
}

func (b block) put(offset int, data []byte) {
	if offset+len(data) <= len(b) {
		copy(b[offset:], data)
	}
}

// putText fills a field of size bytes with text and blanks.
func (b block) putText(offset, size int, text string) {
	if offset+size <= len(b) {
		field := b[offset : offset+size]
		for i := copy(field, text); i < size; i++ {
			field[i] = ' '
		}
	}
}

// putNumber writes a big-endian number.
func (b block) putNumber(offset, width int, value int64) {
	var raw [doubleword]byte
	binary.BigEndian.PutUint64(raw[:], uint64(value))
	b.put(offset, raw[doubleword-width:])
}

// bigEndian reads a signed number of any width up to a doubleword.
func bigEndian(data []byte) (value int64) {
	for i, b := range data {
		if value = value<<8 | int64(b); i == 0 {
			value = int64(int8(b))
		}
	}
	return value
}

// numberBytes returns where a number without a declared form is. A group or
// an alphanumeric item that has the size of a word is taken whole.
func (c *caller) numberBytes(i int, name string, width int) []byte {
	if a := c.arg(i); a.form == C.LL_ITEM && (a.size == halfword || a.size == fullword || a.size == doubleword) {
		width = int(a.size)
	}
	return c.bytes(i, name, width)
}

func (a *arg) hasNumber() bool { return a.form == C.LL_NUMBER || a.form == C.LL_NATIVE }

// number reads a number. One that COBOL declared may be wider than width, so
// the caller checks its range.
func (c *caller) number(i int, name string, width int) int64 {
	if a := c.arg(i); a.hasNumber() {
		return int64(a.number)
	}
	return bigEndian(c.numberBytes(i, name, width))
}

// numberOr reads an optional number.
func (c *caller) numberOr(i int, name string, width int, otherwise int64) int64 {
	if !c.given(i) {
		return otherwise
	}
	return c.number(i, name, width)
}

// checkResult makes sure, before the call changes anything, that setNumber can
// write an optional parameter.
func (c *caller) checkResult(i int, name string, width int) {
	if c.given(i) && !c.arg(i).hasNumber() {
		c.numberBytes(i, name, width)
	}
}

// setNumber writes a number, unless the parameter is absent or a literal.
func (c *caller) setNumber(i, width int, value int64) {
	switch a := c.arg(i); {
	case a.hasNumber():
		a.number, a.stored = C.int64_t(value), true
	case a.data != nil && !bool(a.constant):
		if data := c.numberBytes(i, "a result", width); data != nil {
			block(data).putNumber(0, len(data), value)
		}
	}
}

// flag reads an optional flag.
func (c *caller) flag(i int, name string) bool {
	if a := c.arg(i); a.form == C.LL_NATIVE || a.form == C.LL_ABSENT {
		return a.number != 0
	}
	data := c.bytes(i, name, 1)
	return len(data) == 1 && data[0]|0x20 == 'y'
}

// id reads an X(size) that is bytes: a longterm id or a queue's name. Only a C
// caller's NUL ends it. Trailing blanks are left off.
func (c *caller) id(i int, name string, size int) []byte {
	if a := c.arg(i); a.form == C.LL_STRING && int(a.size) > size {
		c.reject(name, fmt.Sprintf("has %d bytes, over its limit of %d", a.size, size))
		return nil
	}
	return idField(c.available(i, name, size), c.fromC(i))
}

// word reads an X(size) that is a keyword, a name or a list of names.
func (c *caller) word(i int, name string, size int) []byte { return wordField(c.id(i, name, size)) }

// optionalWord is word for a parameter that may be left off, which makes it blank.
func (c *caller) optionalWord(i int, name string, size int) []byte {
	if !c.given(i) {
		return nil
	}
	return c.word(i, name, size)
}

// idField is id for a field of a block.
func idField(field []byte, fromC bool) []byte {
	if fromC {
		return wordField(field)
	}
	return bytes.TrimRight(field, " ")
}

// wordField is word for a field of a block. It reads nothing past a NUL, where
// a C string's memory may end.
func wordField(field []byte) []byte {
	end := 0
	for i, b := range field {
		if b == 0 {
			break
		}
		if b != ' ' {
			end = i + 1
		}
	}
	return field[:end]
}
