package main

// #include "shim.h"
import "C"

import (
	"fmt"

	"github.com/legacylock/legacylock/dbmskeep"
	"github.com/legacylock/legacylock/internal/currency"
)

// Offsets in DB-CTRL.
const (
	dbCondition  = 0
	dbKey        = 4
	dbRecordName = 12
	dbCtrlSize   = 44
)

type dbmsState struct{ units *dbmskeep.RunUnits }

// beginDBMS is begin for a call whose first parameter is DB-CTRL.
func (c *caller) beginDBMS() (*dbmskeep.RunUnits, dbmskeep.Block, error) {
	block := dbmskeep.Block(c.controlBlock(dbCtrlSize))
	t, err := c.begin()
	if err == nil && c.dbms.units == nil {
		c.dbms.units = dbmskeep.NewRunUnits(t)
	}
	return c.dbms.units, block, err
}

// transaction is beginDBMS for a call that needs a realm readied.
func (c *caller) transaction() (*dbmskeep.RunUnit, error) {
	units, block, err := c.beginDBMS()
	if err != nil {
		return nil, err
	}
	return units.InTransaction(block)
}

// source reads parameters i and i+1 as a source and its offset.
func (c *caller) source(i int) dbmskeep.Source {
	c.subject = c.optionalWord(i, "source", dbmskeep.MaxName)
	return dbmskeep.Source{Name: c.subject, Offset: c.fullwordOr(i+1, "offset", 1)}
}

func reportDBMS(c *caller, err error) fmt.Stringer {
	condition := dbmskeep.Condition(err)
	c.setResult(int(condition))
	c.output(0, dbCtrlSize).putNumber(dbCondition, fullword, int64(condition))
	return condition
}

// putDBMSRecord fills DB-KEY and DB-CURRENT-RECORD-NAME.
func (c *caller) putDBMSRecord(record *currency.Record, key int64) {
	ctrl := c.output(0, dbCtrlSize)
	ctrl.putNumber(dbKey, doubleword, key)
	ctrl.put(dbRecordName, record.Padded[:])
}

//export llDBMSBind
func llDBMSBind(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		c.subject = c.requiredWord(1, "subschema", dbmskeep.MaxName)
		units, block, err := c.beginDBMS()
		if err != nil {
			return err
		}
		return units.Bind(block, c.subject)
	}, reportDBMS)
}

//export llDBMSReady
func llDBMSReady(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		c.subject = c.optionalWord(1, "realms", listSize)
		mode, wait := c.optionalWord(2, "mode", usageSize), c.flag(3, "wait")
		units, block, err := c.beginDBMS()
		if err != nil {
			return err
		}
		return units.Ready(block, c.subject, mode, wait)
	}, reportDBMS)
}

//export llDBMSAccess
func llDBMSAccess(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		verb := c.word(1, "verb", verbSize)
		c.subject = c.word(2, "record", dbmskeep.MaxName)
		key, sets, retaining := c.number(3, "dbkey", doubleword), c.sets(4), c.optionalWord(5, "retaining", listSize)
		u, err := c.transaction()
		if err != nil {
			return err
		}
		record, err := u.Access(verb, c.subject, key, sets, retaining)
		if err == nil {
			c.putDBMSRecord(record, key)
		}
		return err
	}, reportDBMS)
}

//export llDBMSFind
func llDBMSFind(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		from, forUpdate, retaining := c.source(1), c.flag(3, "for-update"), c.optionalWord(4, "retaining", listSize)
		u, err := c.transaction()
		if err != nil {
			return err
		}
		p, err := u.Find(from, forUpdate, retaining)
		if err == nil {
			c.putDBMSRecord(p.Record(), p.Key)
		}
		return err
	}, reportDBMS)
}

//export llDBMSCurrent
func llDBMSCurrent(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		from := c.source(1)
		u, err := c.transaction()
		if err != nil {
			return err
		}
		p, err := u.Current(from)
		if err == nil {
			c.putDBMSRecord(p.Record(), p.Key)
			c.setNumber(3, doubleword, p.Key)
		}
		return err
	}, reportDBMS)
}

//export llDBMSTenant
func llDBMSTenant(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		const roleSize = 6
		c.subject = c.word(1, "set", dbmskeep.MaxName)
		role, result := c.word(2, "role", roleSize), c.buffer(3, "result", 1)
		u, err := c.transaction()
		if err != nil {
			return err
		}
		yes, err := u.Tenant(c.subject, role)
		if yes {
			result[0] = 'Y'
		} else if err == nil {
			result[0] = 'N'
		}
		return err
	}, reportDBMS)
}

//export llDBMSCommit
func llDBMSCommit(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		retaining := c.flag(1, "retaining")
		u, err := c.transaction()
		if err != nil {
			return err
		}
		return u.Commit(retaining)
	}, reportDBMS)
}

//export llDBMSRollback
func llDBMSRollback(frame *C.ll_frame) {
	serve(frame, func(c *caller) error {
		u, err := c.transaction()
		if err != nil {
			return err
		}
		return u.Rollback()
	}, reportDBMS)
}
