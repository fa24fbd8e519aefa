package link

import (
	"bytes"
	"encoding/binary"
)

// Arg is a statement's parameter, in the server's binary form. It is never part
// of the statement's text.
type Arg struct {
	oid uint32
	// The value is the last size bytes of number, or else data. With neither it is NULL.
	size   uint8
	number uint64
	data   []byte
}

// The server's numbers for its types.
const (
	boolOID       = 16
	byteaOID      = 17
	bigintOID     = 20
	integerOID    = 23
	byteaListOID  = 1001
	bigintListOID = 1016
)

// Bool is a boolean.
func Bool(yes bool) Arg {
	if yes {
		return Arg{oid: boolOID, size: 1, number: 1}
	}
	return Arg{oid: boolOID, size: 1}
}

// Int is an integer, of 32 bits. The top bit of an unsigned value becomes the sign.
func Int[T ~int | ~uint8 | ~uint32](n T) Arg {
	return Arg{oid: integerOID, size: 4, number: uint64(n)}
}

// Big is a bigint. The top bit of an unsigned value becomes the sign.
func Big[T ~int | ~int64 | ~uint64](n T) Arg {
	return Arg{oid: bigintOID, size: 8, number: uint64(n)}
}

// Bytes is a bytea, which is never NULL.
func Bytes[T ~string | ~[]byte](data T) Arg {
	return Arg{oid: byteaOID, data: append([]byte{}, data...)}
}

// If returns the parameter, or NULL of its type.
func (a Arg) If(present bool) Arg {
	if !present {
		return Arg{oid: a.oid}
	}
	return a
}

func listHeader(element uint32, count int) (data []byte) {
	const dimensions, hasNulls, firstIndex = 1, 0, 1
	for _, word := range []uint32{dimensions, hasNulls, element, uint32(count), firstIndex} {
		data = binary.BigEndian.AppendUint32(data, word)
	}
	return data
}

// Bigs is a bigint[].
func Bigs[T ~int | ~int64 | ~uint64](list []T) Arg {
	data := listHeader(bigintOID, len(list))
	for _, n := range list {
		data = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint32(data, 8), uint64(n))
	}
	return Arg{oid: bigintListOID, data: data}
}

// ByteStrings is a bytea[].
func ByteStrings(list [][]byte) Arg {
	data := listHeader(byteaOID, len(list))
	for _, item := range list {
		data = append(binary.BigEndian.AppendUint32(data, uint32(len(item))), item...)
	}
	return Arg{oid: byteaListOID, data: data}
}

// Row is one row of a result. Each method reads the next column; NULL, and a
// column that is not there, read as zero.
type Row struct{ columns [][]byte }

// Bytes returns a bytea or a text, which is valid only during the visit.
func (r *Row) Bytes() (data []byte) {
	if len(r.columns) > 0 {
		data, r.columns = r.columns[0], r.columns[1:]
	}
	return data
}

// Text returns a copy of a bytea or a text.
func (r *Row) Text() string { return string(r.Bytes()) }

// Int returns an integer of any size.
func (r *Row) Int() (n int64) {
	for i, b := range r.Bytes() {
		if n = n<<8 | int64(b); i == 0 {
			n = int64(int8(b))
		}
	}
	return n
}

// Bool returns a boolean.
func (r *Row) Bool() bool { return r.Int() != 0 }

// Record returns the fields of a column of a composite type.
func (r *Row) Record() Row {
	const countSize, typeSize = 4, 4
	return Row{split(r.Bytes(), countSize, typeSize)}
}

// ByteStrings returns a copy of a bytea[] of one dimension.
func (r *Row) ByteStrings() [][]byte {
	const headerSize = 20
	return split(bytes.Clone(r.Bytes()), headerSize, 0)
}

// split returns the items that follow a header. Each is a prefix, its size and its bytes.
func split(data []byte, header, prefix int) (items [][]byte) {
	start := prefix + 4
	for data = data[min(header, len(data)):]; len(data) >= start; {
		size := max(int(int32(binary.BigEndian.Uint32(data[prefix:]))), 0)
		end := min(start+size, len(data))
		items, data = append(items, data[start:end]), data[end:]
	}
	return items
}
