package cklock_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"math"
	"math/big"
	"strings"

	"pgregory.net/rapid"

	"github.com/legacylock/legacylock/internal/record"
)

// value is a key's field, and the number that it was made from, if any.
type value struct {
	field  []byte
	number *big.Float
}

func (v value) compare(other value) int {
	if v.number == nil {
		return bytes.Compare(v.field[:len(other.field)], other.field)
	}
	return v.number.Cmp(other.number)
}

// keyLengths are each type's shortest and longest, and some between.
var keyLengths = map[byte][]int{
	'B': {1, 3, 255}, 'I': {1, 2, 8, 255}, 'D': {4}, 'N': {1, 4, 28}, 'P': {1, 3, 14}, '*': {1, 2, 14}, 'E': {4, 8}, 'R': {4, 8}, 'L': {4, 8},
}

func drawBytes(t *rapid.T, from string, length int) []byte {
	// Most fields differ only at their ends, where the signs are.
	field := bytes.Repeat([]byte{from[rapid.IntRange(0, len(from)-1).Draw(t, "fill")]}, length)
	for _, at := range []int{0, length / 2, length - 1} {
		field[at] = rapid.SampledFrom([]byte(from)).Draw(t, "byte")
	}
	return field
}

func drawValue(t *rapid.T, key record.Key) value {
	negative := rapid.Bool().Draw(t, "negative")
	signed := func(field []byte, number *big.Float) value {
		if negative {
			number.Neg(number)
		}
		return value{field, number}
	}
	decimal := func(digits string) *big.Float {
		n, _ := new(big.Int).SetString("0"+digits, 10)
		return new(big.Float).SetInt(n)
	}
	const anyBytes = "\x00\x01A\x7f\x80\xfe\xff"
	switch key.Type {
	case 'B':
		return value{field: drawBytes(t, anyBytes, key.Length)}
	case 'I', 'D':
		field := drawBytes(t, anyBytes, key.Length)
		n := new(big.Int).SetBytes(field)
		if field[0] >= 0x80 {
			n.Sub(n, new(big.Int).Lsh(big.NewInt(1), uint(8*key.Length)))
		}
		return value{field, new(big.Float).SetInt(n)}
	case 'N':
		digits := string(drawBytes(t, "0019", key.Length))
		styles := map[bool][]string{false: {"0123456789", "{ABCDEFGHI"}, true: {"}JKLMNOPQR", "pqrstuvwxy"}}[negative]
		head, last := digits[:key.Length-1], rapid.SampledFrom(styles).Draw(t, "style")[digits[key.Length-1]-'0']
		if significant := strings.TrimLeft(head, "0"); rapid.Bool().Draw(t, "blanks") {
			head = strings.Repeat(" ", len(head)-len(significant)) + significant
		}
		return signed(append([]byte(head), last), decimal(digits))
	case 'P', '*':
		nibbles := string(drawBytes(t, "0019", 2*key.Length-1))
		field, _ := hex.DecodeString(nibbles + rapid.SampledFrom(map[bool][]string{false: {"A", "C", "E", "F"}, true: {"B", "D"}}[negative]).Draw(t, "sign"))
		if key.Type == '*' {
			nibbles = nibbles[1:]
		}
		return signed(field, decimal(nibbles))
	case 'E':
		x := rapid.SampledFrom([]float64{0, math.SmallestNonzeroFloat32, 0.5, 1, 1.25, 256, math.MaxFloat32, math.Inf(1)}).Draw(t, "real")
		if negative {
			x = math.Copysign(x, -1)
		}
		if key.Length == 4 {
			return value{binary.BigEndian.AppendUint32(nil, math.Float32bits(float32(x))), big.NewFloat(x)}
		}
		return value{binary.BigEndian.AppendUint64(nil, math.Float64bits(x)), big.NewFloat(x)}
	default:
		// An HP 3000 real is a sign, 9 bits of exponent biased by 256, and a fraction after an implied 1.
		exponent, fraction := rapid.SampledFrom([]uint64{0, 1, 255, 256, 511}).Draw(t, "exponent"), rapid.SampledFrom([]uint64{0, 1, 1 << 21}).Draw(t, "fraction")
		bits, x := exponent<<54|fraction<<32, math.Ldexp(1+float64(fraction)/(1<<22), int(exponent)-256)
		if bits == 0 {
			x = 0
		}
		if negative {
			bits |= 1 << 63
		}
		return signed(binary.BigEndian.AppendUint64(nil, bits)[:key.Length], big.NewFloat(x))
	}
}
