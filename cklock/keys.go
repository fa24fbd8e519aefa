package cklock

import (
	"bytes"
	"encoding/binary"
	"math"
	"strings"
)

// keyType is one kind of key. What encode makes is stored, so it never changes.
type keyType struct {
	letter byte
	words  []string // what BUILD calls it; the first is also its name in messages
	// longest is the most bytes that it may have, or 0 if it has 4 or 8.
	longest int
	// encode appends bytes that order as the values do, and reports whether
	// field holds a value.
	encode func(to, field []byte) ([]byte, bool)
}

// The types that the rules single out.
const (
	byteKey    = 'B'
	numericKey = 'N'
	packedKey  = 'P'
	evenKey    = '*'
)

var keyTypes = [...]keyType{
	{byteKey, []string{"BYTE"}, MaxKeyLength, func(to, field []byte) ([]byte, bool) { return append(to, field...), true }},
	{'I', []string{"INTEGER"}, MaxKeyLength, encodeInteger},
	{'D', []string{"DOUBLE"}, MaxKeyLength, encodeInteger},
	{numericKey, []string{"NUMERIC"}, 28, encodeDisplay},
	{packedKey, []string{"PACKED"}, 14, func(to, field []byte) ([]byte, bool) { return encodePacked(to, field, 0) }},
	{evenKey, []string{"*PACKED"}, 14, func(to, field []byte) ([]byte, bool) { return encodePacked(to, field, 1) }},
	{'E', []string{"IEEEREAL", "IEEE"}, 0, encodeIEEE},
	{'R', []string{"REAL"}, 0, encodeReal},
	{'L', []string{"LONG"}, 0, encodeReal},
}

// typeOf returns nil for a letter that is no type.
func typeOf(letter byte) *keyType {
	for i := range keyTypes {
		if keyTypes[i].letter == letter {
			return &keyTypes[i]
		}
	}
	return nil
}

const signBit = 0x80

func encodeInteger(to, field []byte) ([]byte, bool) {
	return append(append(to, field[0]^signBit), field[1:]...), true
}

// order finishes a value that is a clear sign bit and then a magnitude. Zero has one sign.
func order(value []byte, negative bool) {
	negative = negative && !only(value, 0)
	value[0] |= signBit
	if negative {
		for i := range value {
			value[i] = ^value[i]
		}
	}
}

func only(field []byte, b byte) bool { return bytes.Count(field, []byte{b}) == len(field) }

// encodeReal serves IEEE's format and the HP 3000's: in both a sign bit is
// followed by bits that order as the magnitude does.
func encodeReal(to, field []byte) ([]byte, bool) {
	start := len(to)
	to = append(append(to, field[0]&^signBit), field[1:]...)
	order(to[start:], field[0]&signBit != 0)
	return to, true
}

func encodeIEEE(to, field []byte) ([]byte, bool) {
	value := float64(math.Float32frombits(binary.BigEndian.Uint32(field)))
	if len(field) == 8 {
		value = math.Float64frombits(binary.BigEndian.Uint64(field))
	}
	if math.IsNaN(value) {
		return to, false
	}
	return encodeReal(to, field)
}

// lastDigits lists the ways to write the last digit of a display number, ten at
// a time: unsigned and HP's positive, then HP's and GnuCOBOL's negative.
const lastDigits = "0123456789" + "{ABCDEFGHI" + "}JKLMNOPQR" + "pqrstuvwxy"

// encodeDisplay takes blanks before the first digit as zeros.
func encodeDisplay(to, field []byte) ([]byte, bool) {
	start, end := len(to), len(field)-1
	last, leading := strings.IndexByte(lastDigits, field[end]), true
	for _, b := range field[:end] {
		if leading = leading && b == ' '; leading {
			b = '0'
		}
		if b < '0' || b > '9' {
			return to, false
		}
		to = append(to, b-'0')
	}
	if last < 0 {
		return to, false
	}
	to = append(to, byte(last%10))
	order(to[start:], last >= 20)
	return to, true
}

// encodePacked moves the digits one nibble right, over the sign. It passes over
// the nibble that a number with an even count of digits does not use.
func encodePacked(to, field []byte, unused int) ([]byte, bool) {
	start := len(to)
	var carried byte
	for i, b := range field {
		high := b >> 4
		if i < unused {
			high = 0
		}
		if high > 9 || carried > 9 {
			return to, false
		}
		to, carried = append(to, carried<<4|high), b&0xF
	}
	order(to[start:], carried == 0xB || carried == 0xD)
	return to, carried > 9
}
