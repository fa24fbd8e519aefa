package sqlite

// #include <stdlib.h>
// #include "bridge.h"
import "C"

import (
	"encoding/binary"
	"unsafe"
)

// Value is a parameter or a column: an integer or a blob. Text is read as a
// blob, and NULL as an empty one.
type Value struct {
	Int    int64
	Bytes  []byte
	isBlob bool
}

// Int makes an integer parameter.
func Int[T ~int | ~int64 | ~uint64 | ~byte](n T) Value { return Value{Int: int64(n)} }

// Blob makes a parameter of bytes.
func Blob(data []byte) Value { return Value{Bytes: data, isBlob: true} }

// All is a limit on rows that is never reached.
const All = -1

// fetchSize is how much a long query fetches in one call into C.
const fetchSize = 64 << 10

type statement struct {
	handle *C.sqlite3_stmt
	row    []Value
	out    []byte
}

func (c *Conn) prepared(sql string) (*statement, error) {
	if s := c.statements[sql]; s != nil {
		return s, nil
	}
	text := C.CString(sql)
	defer C.free(unsafe.Pointer(text))
	var handle *C.sqlite3_stmt
	if err := c.check(C.sqlite3_prepare_v2(c.db, text, -1, &handle, nil)); err != nil {
		return nil, err
	}
	s := &statement{handle: handle, row: make([]Value, C.sqlite3_column_count(handle))}
	c.statements[sql] = s
	return s, nil
}

// Exec runs a statement that changes the database, and returns how many rows an
// INSERT, UPDATE or DELETE changed. Each text is prepared once, and kept.
func (c *Conn) Exec(sql string, parameters ...Value) (changed int, err error) {
	c.unsynced = c.options.access == readWrite
	return c.run(sql, All, func([]Value) error { return nil }, parameters)
}

// Query visits a statement's first limit rows. A row is valid until visit
// returns. visit may run any other statement.
func (c *Conn) Query(sql string, limit int, visit func(row []Value) error, parameters ...Value) error {
	_, err := c.run(sql, limit, visit, parameters)
	return err
}

// Number returns the first column of a query's first row, or 0 if it has none.
func (c *Conn) Number(sql string, parameters ...Value) (n int64, err error) {
	err = c.Query(sql, 1, func(row []Value) error { n = row[0].Int; return nil }, parameters...)
	return n, err
}

func (c *Conn) run(sql string, limit int, visit func([]Value) error, parameters []Value) (int, error) {
	s, err := c.prepared(sql)
	if err != nil {
		return 0, err
	}
	c.parameters = appendCells(c.parameters[:0], parameters)
	unfinished := false
	defer func() {
		if unfinished {
			C.sqlite3_reset(s.handle)
		}
	}()
	for {
		result := C.ll_sql_run(s.handle, cBytes(c.parameters), C.size_t(len(c.parameters)), C.bool(unfinished), C.int64_t(limit),
			cBytes(s.out), C.size_t(len(s.out)))
		if unfinished = result.code == C.SQLITE_ROW; !unfinished && result.code != C.SQLITE_OK {
			return 0, c.check(result.code)
		}
		for cells := s.out[:result.used]; len(cells) > 0; {
			cells = readCells(s.row, cells)
			if err := visit(s.row); err != nil {
				return 0, err
			}
		}
		if !unfinished {
			return int(result.changes), nil
		}
		limit -= int(result.rows)
		if size := max(int(result.unfetched), min(2*len(s.out), fetchSize)); size > len(s.out) {
			s.out = make([]byte, size)
		}
	}
}

func cBytes(data []byte) *C.uchar { return (*C.uchar)(unsafe.SliceData(data)) }

func appendCells(cells []byte, values []Value) []byte {
	for _, v := range values {
		if v.isBlob {
			cells = append(binary.NativeEndian.AppendUint64(append(cells, 1), uint64(len(v.Bytes))), v.Bytes...)
		} else {
			cells = binary.NativeEndian.AppendUint64(append(cells, 0), uint64(v.Int))
		}
	}
	return cells
}

func readCells(row []Value, cells []byte) (rest []byte) {
	for i := range row {
		isBlob, n := cells[0] == 1, int64(binary.NativeEndian.Uint64(cells[1:]))
		if cells = cells[C.LL_CELL_HEAD:]; isBlob {
			row[i], cells = Blob(cells[:n:n]), cells[n:]
		} else {
			row[i] = Int(n)
		}
	}
	return cells
}
