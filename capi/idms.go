package main

// #include "idms.h"
import "C"

import (
	"cmp"
	"errors"
	"fmt"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/idmskeep"
	"github.com/legacylock/legacylock/internal/currency"
)

// The sizes of text parameters that IDMS and DBMS share.
const (
	verbSize  = 16
	usageSize = 20
	listSize  = 256
)

type idmsState struct {
	units *idmskeep.RunUnits
	// major is that of the IDMSACCESS in progress, or 0 until its verb is known.
	major codes.IDMSMajor
}

// beginIDMS is begin for the IDMS calls.
func (c *caller) beginIDMS() (*idmskeep.RunUnits, error) {
	t, err := c.begin()
	if err == nil && c.idms.units == nil {
		c.idms.units = idmskeep.NewRunUnits(t)
	}
	return c.idms.units, err
}

// controlBlock checks that the first parameter can be written, and returns its address.
func (c *caller) controlBlock(size int) uintptr {
	// A block that is not all there faults now, before the call has changed anything.
	if ctrl := c.buffer(0, "ctrl", size); len(ctrl) > 0 {
		touch(&ctrl[0])
		touch(&ctrl[size-1])
	}
	return c.address(0, "ctrl")
}

//go:noinline
func touch(b *byte) byte { return *b }

// beginWithCtrl is beginIDMS for a call whose first parameter is SUBSCHEMA-CTRL.
func (c *caller) beginWithCtrl() (*idmskeep.RunUnits, idmskeep.Block, error) {
	block := idmskeep.Block(c.controlBlock(C.LL_IDMS_CTRL_SIZE))
	units, err := c.beginIDMS()
	return units, block, err
}

// runUnit is beginWithCtrl for a call that needs its block bound.
func (c *caller) runUnit() (*idmskeep.RunUnit, error) {
	units, block, err := c.beginWithCtrl()
	if err != nil {
		return nil, err
	}
	return units.Bound(block)
}

// requiredWord is word for a parameter that may not be blank.
func (c *caller) requiredWord(i int, name string, size int) []byte {
	word := c.word(i, name, size)
	if len(word) == 0 {
		c.reject(name, "is blank")
	}
	return word
}

// sets reads an optional list of sets.
func (c *caller) sets(i int) currency.Sets {
	return currency.Sets{Given: c.given(i), Names: c.optionalWord(i, "sets", listSize)}
}

// fullwordOr reads an optional number that must fit a fullword.
func (c *caller) fullwordOr(i int, name string, otherwise int32) int32 {
	n := c.numberOr(i, name, fullword, int64(otherwise))
	if n != int64(int32(n)) {
		c.reject(name, fmt.Sprintf("is %d, which does not fit a fullword", n))
	}
	return int32(n)
}

func (c *caller) requiredFullword(i int, name string) int32 {
	c.present(i, name)
	return c.fullwordOr(i, name, 0)
}

func (c *caller) reportIDMS(major codes.IDMSMajor, err error) fmt.Stringer {
	ctrl := c.output(0, C.LL_IDMS_CTRL_SIZE)
	if err == nil {
		ctrl.put(C.LL_ERROR_STATUS, []byte("0000"))
		return codes.IDMSOK
	}
	status := idmskeep.Status(major, err)
	c.setResult(int(status))
	ctrl.put(C.LL_ERROR_STATUS, []byte(status.String()))
	about, found := errors.AsType[*currency.Fault](err)
	if !found {
		about = new(currency.Fault)
	}
	ctrl.putText(C.LL_ERROR_SET, idmskeep.MaxName, about.Set)
	ctrl.putText(C.LL_ERROR_RECORD, idmskeep.MaxName, about.Record)
	ctrl.putText(C.LL_ERROR_AREA, idmskeep.MaxName, about.Area)
	return status
}

func idmsReporter(major codes.IDMSMajor) reporter {
	return func(c *caller, err error) fmt.Stringer { return c.reportIDMS(major, err) }
}

var (
	reportBind         = idmsReporter(codes.MajorBind)
	reportReady        = idmsReporter(codes.MajorReady)
	reportAccept       = idmsReporter(codes.MajorAccept)
	reportKeepCurrent  = idmsReporter(codes.MajorKeepCurrent)
	reportKeepLongterm = idmsReporter(codes.MajorKeepLongterm)
	reportCommit       = idmsReporter(codes.MajorCommit)
	reportRollback     = idmsReporter(codes.MajorRollback)
	reportFinish       = idmsReporter(codes.MajorFinish)
)

func reportAccess(c *caller, err error) fmt.Stringer { return c.reportIDMS(c.idms.major, err) }

// putIDMSRecord fills DBKEY, RECORD-NAME and AREA-NAME.
func (c *caller) putIDMSRecord(record *currency.Record, key int64) {
	ctrl := c.output(0, C.LL_IDMS_CTRL_SIZE)
	ctrl.putNumber(C.LL_DBKEY, fullword, key)
	ctrl.put(C.LL_RECORD_NAME, record.Padded[:idmskeep.MaxName])
	ctrl.put(C.LL_AREA_NAME, record.Area.Padded[:idmskeep.MaxName])
}

//export llIDMSBind
func llIDMSBind(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		const subschemaSize = 8
		c.subject = c.requiredWord(1, "subschema", subschemaSize)
		units, block, err := c.beginWithCtrl()
		if err != nil {
			return err
		}
		return units.Bind(block, c.subject)
	}, reportBind)
}

//export llIDMSReady
func llIDMSReady(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		c.subject = c.optionalWord(1, "area", idmskeep.MaxName)
		mode := c.optionalWord(2, "mode", usageSize)
		u, err := c.runUnit()
		if err != nil {
			return err
		}
		return u.Ready(c.subject, mode)
	}, reportReady)
}

//export llIDMSAccess
func llIDMSAccess(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		c.idms.major = 0
		verb, err := idmskeep.VerbNamed(c.word(1, "verb", verbSize))
		if err != nil {
			return cmp.Or(c.bad, err)
		}
		c.idms.major = verb.Major
		c.subject = c.word(2, "record", idmskeep.MaxName)
		key, sets := c.requiredFullword(3, "dbkey"), c.sets(4)
		u, err := c.runUnit()
		if err != nil {
			return err
		}
		record, err := u.Access(verb, c.subject, key, sets)
		if err == nil && verb.Effect != currency.Stays {
			c.putIDMSRecord(record, int64(key))
		}
		return err
	}, reportAccess)
}

//export llIDMSCurrent
func llIDMSCurrent(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		c.subject = c.optionalWord(1, "name", idmskeep.MaxName)
		u, err := c.runUnit()
		if err != nil {
			return err
		}
		p, err := u.Current(c.subject)
		if err == nil {
			c.putIDMSRecord(p.Record(), p.Key)
			c.setNumber(2, fullword, p.Key)
		}
		return err
	}, reportAccept)
}

//export llIDMSKeepCurrent
func llIDMSKeepCurrent(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		c.subject = c.optionalWord(1, "name", idmskeep.MaxName)
		exclusive := c.flag(2, "exclusive")
		u, err := c.runUnit()
		if err != nil {
			return err
		}
		return u.KeepCurrent(c.subject, exclusive)
	}, reportKeepCurrent)
}

//export llIDMSCommit
func llIDMSCommit(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		all := c.flag(1, "all")
		u, err := c.runUnit()
		if err != nil {
			return err
		}
		return u.Commit(all)
	}, reportCommit)
}

//export llIDMSRollback
func llIDMSRollback(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		andContinue := c.flag(1, "continue")
		units, block, err := c.beginWithCtrl()
		if err != nil {
			return err
		}
		return units.Rollback(block, andContinue)
	}, reportRollback)
}

//export llIDMSFinish
func llIDMSFinish(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		units, block, err := c.beginWithCtrl()
		if err != nil {
			return err
		}
		return units.Finish(block)
	}, reportFinish)
}
