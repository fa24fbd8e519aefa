// Package flat reads and writes records outside a KSAM file: a record a line, or
// records end to end.
package flat

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	byteOrderMark = "\xEF\xBB\xBF"
	controlZ      = "\x1A"
	// sniffSize is how much of an input shows what it is. The longest record fits.
	sniffSize = 64 << 10
)

// marks lists what an input's first bytes may say it is. Longer marks come first.
var marks = []struct {
	prefix string
	// refusal is empty for what can be read.
	refusal string
}{
	{"\xFF\xFE\x00\x00", "is UTF-32; save it as UTF-8"},
	{"\x00\x00\xFE\xFF", "is UTF-32; save it as UTF-8"},
	{"\xFF\xFE", ""},
	{"\xFE\xFF", ""},
	{"\x1F\x8B\x08", "is compressed with gzip; unpack it"},
	{"PK\x03\x04", "is a ZIP archive or a spreadsheet; save it as plain text"},
	{"SQLite format 3\x00", `is a database, perhaps a KSAM file; use "legacylock ksam dump" on it first`},
}

// sniff judges an input by its start.
func sniff(start []byte) (isUTF16 bool, refusal string) {
	for _, mark := range marks {
		if bytes.HasPrefix(start, []byte(mark.prefix)) {
			return mark.refusal == "", mark.refusal
		}
	}
	if wide(start, 0) || wide(start, 1) {
		return false, "looks like UTF-16 without a byte-order mark; save it as UTF-8"
	}
	return false, ""
}

// wide reports whether the first characters are each a NUL and a byte of text,
// with the NUL at this offset.
func wide(start []byte, nul int) bool {
	const sample = 8
	pairs := min(len(start)/2, sample)
	for i := range pairs {
		if text := start[2*i+1-nul]; start[2*i+nul] != 0 || (text < ' ' && !strings.ContainsRune("\t\r\n", rune(text))) {
			return false
		}
	}
	return pairs > 1
}

// decode turns UTF-16 into UTF-8. Any other text passes as its bytes.
func decode(input io.Reader) (*bufio.Reader, error) {
	buffered := bufio.NewReaderSize(input, sniffSize)
	start, err := buffered.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	switch isUTF16, refusal := sniff(start); {
	case refusal != "":
		return nil, fmt.Errorf("the input %s", refusal)
	case isUTF16:
		return bufio.NewReaderSize(transform.NewReader(buffered, wholeUTF16{unicode.UTF16(unicode.BigEndian, unicode.ExpectBOM).NewDecoder()}), sniffSize), nil
	}
	return buffered, nil
}

// wholeUTF16 fails where its decoder would put a replacement character.
type wholeUTF16 struct{ transform.Transformer }

func (w wholeUTF16) Transform(to, from []byte, atEOF bool) (int, int, error) {
	written, read, err := w.Transformer.Transform(to, from, atEOF)
	if at := bytes.Index(to[:written], []byte("\uFFFD")); at >= 0 {
		return at, read, errors.New("the input is UTF-16 that is cut short or damaged")
	}
	return written, read, err
}

// Text reads a short text, such as a command, however it was saved.
func Text(input io.Reader) (string, error) {
	decoded, err := decode(input)
	if err != nil {
		return "", err
	}
	text, err := io.ReadAll(io.LimitReader(decoded, sniffSize))
	if len(text) == sniffSize {
		return "", errors.New("the input is too long to be one command")
	}
	return strings.TrimRight(strings.TrimPrefix(string(text), byteOrderMark), controlZ+"\r\n"), err
}
