package flat

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
)

// Fixed returns what reads records that lie end to end. It changes no byte.
// Each record is valid until the next, and io.EOF follows the last.
func Fixed(input io.Reader, size int) func() ([]byte, error) {
	buffered, data := bufio.NewReaderSize(input, sniffSize), make([]byte, size)
	return func() ([]byte, error) {
		n, err := io.ReadFull(buffered, data)
		if errors.Is(err, io.ErrUnexpectedEOF) {
			return nil, fmt.Errorf("it is cut short, with %d of its %d bytes; check the record size, and that the input was moved as binary", n, size)
		}
		return data, err
	}
}

// Lines reads a record from each line that is not empty.
type Lines struct {
	input *bufio.Reader
	size  int
	end   byte
	// records counts those that were asked for, and empty the lines passed over.
	records, empty int64
}

// LineOf returns the line of the record that was asked for last. For an earlier
// one, which a store that works in batches may refuse, it returns record itself.
func (l *Lines) LineOf(record int64) int64 {
	if record == l.records {
		return record + l.empty
	}
	return record
}

// NewLines returns a reader of records of up to size bytes.
func NewLines(input io.Reader, size int) (*Lines, error) {
	decoded, err := decode(input)
	if err != nil {
		return nil, err
	}
	l := &Lines{input: decoded, size: size, end: '\n'}
	// A CR alone ends a line only where no LF does: elsewhere it may be a packed sign.
	start, err := decoded.Peek(sniffSize)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if !bytes.Contains(start, []byte("\n")) {
		l.end = '\r'
	}
	return l, nil
}

// Next returns a record that is valid until the next, or io.EOF.
func (l *Lines) Next() ([]byte, error) {
	for l.records++; ; l.empty++ {
		line, err := l.input.ReadSlice(l.end)
		if len(line) == 0 {
			return nil, err
		}
		switch {
		case errors.Is(err, io.EOF):
			line = bytes.TrimRight(line, controlZ)
		case errors.Is(err, bufio.ErrBufferFull):
			return nil, l.tooLong(fmt.Sprint("over ", len(line)))
		case err != nil:
			return nil, err
		}
		// Files that were joined have their marks in the middle.
		line = bytes.TrimPrefix(bytes.TrimRight(line, "\r\n"), []byte(byteOrderMark))
		if isEmpty(line, l.size) {
			continue
		}
		if len(bytes.TrimRight(line, " ")) > l.size {
			return nil, l.tooLong(fmt.Sprint(len(line)))
		}
		return line[:min(len(line), l.size)], nil
	}
}

// isEmpty takes blanks for a record only if they are a whole one, as dump writes it.
func isEmpty(line []byte, size int) bool {
	return string(line) == controlZ || len(line) != size && len(bytes.Trim(line, " \t")) == 0
}

func (l *Lines) tooLong(length string) error {
	return fmt.Errorf("the line has %s bytes, and the file's records have %d; if the input has no line ends, use --fixed", length, l.size)
}

// CheckLine refuses a record that would not be read back from a line as it is.
func CheckLine(data []byte, first bool) error {
	if bytes.ContainsAny(data, "\r\n") {
		return errors.New("holds a line end")
	}
	isUTF16, refusal := sniff(data)
	if first && (isUTF16 || refusal != "") || bytes.HasPrefix(data, []byte(byteOrderMark)) || string(data) == controlZ {
		return errors.New("would not be read back as text")
	}
	return nil
}
