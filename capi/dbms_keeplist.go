package main

// #include "shim.h"
import "C"

import (
	"encoding/binary"
	"fmt"

	"github.com/legacylock/legacylock/dbmskeep"
)

// dbkeys reads a table of doublewords in parameter i, and their count in the next.
func (c *caller) dbkeys(i int) dbmskeep.Keys {
	count := int(c.requiredFullword(i+1, "count"))
	if count < 0 {
		c.reject("count", fmt.Sprintf("is %d, which is below 0", count))
	}
	if count <= 0 || c.bad != nil {
		return dbmskeep.Keys{}
	}
	if a := c.arg(i); a.hasNumber() && count == 1 {
		return dbmskeep.Keys{Count: 1, At: func(int) int64 { return int64(a.number) }}
	}
	table := c.bytes(i, "dbkeys", count*doubleword)
	if !readable(table) {
		c.reject("dbkeys", fmt.Sprintf("reaches memory that this process may not use; is count (%d) too high?", count))
	}
	var order binary.ByteOrder = binary.BigEndian
	if c.plain() {
		order = binary.NativeEndian
	}
	return dbmskeep.Keys{Count: count, At: func(n int) int64 { return int64(order.Uint64(table[n*doubleword:])) }}
}

// readable tries each page, so that a fault comes before the first lock is taken.
func readable(data []byte) (ok bool) {
	const smallestPage = 4096
	defer func() { ok = recover() == nil }()
	for n := len(data) - 1; n > -smallestPage && len(data) > 0; n -= smallestPage {
		touch(&data[max(n, 0)])
	}
	return true
}

//export llDBMSFindAll
func llDBMSFindAll(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		c.subject = c.requiredWord(1, "keeplist", dbmskeep.MaxName)
		record, keys, forUpdate, sets := c.word(2, "record", dbmskeep.MaxName), c.dbkeys(3), c.flag(5, "for-update"), c.sets(6)
		u, err := c.transaction()
		if err != nil {
			return err
		}
		return u.FindAll(c.subject, record, keys, forUpdate, sets)
	}, reportDBMS)
}

//export llDBMSKeep
func llDBMSKeep(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		from := c.source(2)
		c.subject = c.requiredWord(1, "keeplist", dbmskeep.MaxName)
		u, err := c.transaction()
		if err != nil {
			return err
		}
		return u.Keep(c.subject, from)
	}, reportDBMS)
}

//export llDBMSFree
func llDBMSFree(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		from := c.source(1)
		u, err := c.transaction()
		if err != nil {
			return err
		}
		return u.Free(from)
	}, reportDBMS)
}

//export llDBMSFreeAll
func llDBMSFreeAll(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		c.subject = c.optionalWord(1, "keeplist", dbmskeep.MaxName)
		u, err := c.transaction()
		if err != nil {
			return err
		}
		return u.FreeAll(c.subject)
	}, reportDBMS)
}
