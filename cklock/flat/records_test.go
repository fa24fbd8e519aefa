package flat_test

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/legacylock/legacylock/cklock/flat"
)

func readLines(input string) (records []string, err error) {
	lines, err := flat.NewLines(iotest.HalfReader(strings.NewReader(input)), 8)
	for err == nil {
		var data []byte
		if data, err = lines.Next(); errors.Is(err, io.EOF) {
			return records, nil
		}
		records = append(records, strings.TrimRight(string(data), " "))
	}
	return nil, err
}

func inUTF16(t *testing.T, order unicode.Endianness, mark unicode.BOMPolicy, text string) string {
	wide, err := unicode.UTF16(order, mark).NewEncoder().String(text)
	require.NoError(t, err)
	return wide
}

func TestLinesAsPeopleSaveThem(t *testing.T) {
	for _, input := range []string{
		"AA café\nBB\n", "AA café\nBB", "AA café\r\nBB\r\n", "AA café\rBB\r", "AA café\r\r\nBB\n",
		"\uFEFFAA café\nBB\n", "\uFEFFAA café\n\uFEFFBB\n", "\n \t\nAA café\n\r\nBB\n\n", "AA café     \nBB      \n",
		"AA café\r\nBB\r\n\x1a", "AA café\nBB\x1a", "AA café\nBB\n\x1a\r\n",
		inUTF16(t, unicode.LittleEndian, unicode.UseBOM, "AA café\r\nBB\r\n"), inUTF16(t, unicode.BigEndian, unicode.UseBOM, "AA café\nBB"),
	} {
		records, err := readLines(input)
		require.NoError(t, err, "%q", input)
		assert.Equal(t, []string{"AA café", "BB"}, records, "%q", input)
	}
}

func TestBytesInALineAreKept(t *testing.T) {
	records, err := readLines("A\xe9\x00\r\x1aB\n        \n")
	require.NoError(t, err)
	assert.Equal(t, []string{"A\xe9\x00\r\x1aB", ""}, records)
}

func TestWhatIsNotLines(t *testing.T) {
	for input, says := range map[string]string{
		"123456789\n":               "has 9 bytes",
		strings.Repeat("x", 70_000): "--fixed",
		"\xff\xfe\x00\x00A\x00":     "UTF-32",
		"\xff\xfeA\x00\n\x00B":      "UTF-16 that is cut short",
		"\x1f\x8b\x08\x00":          "gzip",
		inUTF16(t, unicode.LittleEndian, unicode.IgnoreBOM, "AA\n"): "UTF-16 without a byte-order mark",
		inUTF16(t, unicode.BigEndian, unicode.IgnoreBOM, "AA\n"):    "UTF-16 without a byte-order mark",
	} {
		_, err := readLines(input)
		assert.ErrorContains(t, err, says)
	}
}

func TestCheckLineRefusesWhatWouldNotComeBack(t *testing.T) {
	for _, data := range []string{"A\nB", "AB\r", "\uFEFFA", "\x1a", "\xff\xfeAB", "A\x00B\x00"} {
		require.Error(t, flat.CheckLine([]byte(data), true), "%q", data)
	}
	require.NoError(t, flat.CheckLine([]byte("\xff\xfeAB"), false))
	require.NoError(t, flat.CheckLine([]byte("\x00\x01\x00\x02"), true))
}
