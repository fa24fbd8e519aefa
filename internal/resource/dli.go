package resource

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/legacylock/legacylock/internal/lock"
)

// DLIWordSize is the size of a database's name and of a segment type's.
const DLIWordSize = 8

// DLIWord is a name in upper case, padded with blanks. A DLIDatabase is named by
// one, and a DLISegmentType by its database's and its own.
type DLIWord [DLIWordSize]byte

// DLIWordOf folds the first DLIWordSize bytes of text.
func DLIWordOf(text []byte) DLIWord {
	word := DLIWord([]byte("        "))
	for i, b := range word[:copy(word[:], text)] {
		if 'a' <= b && b <= 'z' {
			word[i] = b - 'a' + 'A'
		}
	}
	return word
}

func (w DLIWord) String() string { return string(bytes.TrimRight(w[:], " ")) }

// AppendDLILevel extends the name of a database or a DLISegment to a segment
// just below it. A DLIRecord has the name of its root.
func AppendDLILevel(name []byte, segment DLIWord, key []byte) []byte {
	return append(binary.BigEndian.AppendUint16(append(name, segment[:]...), uint16(len(key))), key...)
}

func describeDLI(r *lock.Resource) string {
	if len(r.Name) < DLIWordSize {
		return describeRaw(r)
	}
	database, rest := DLIWord(r.Name), r.Name[DLIWordSize:]
	path := describeDLIPath(rest)
	switch {
	case r.Kind == DLIDatabase && len(rest) == 0:
		return fmt.Sprintf("DL/I database %s", database)
	case r.Kind == DLISegmentType && len(rest) == DLIWordSize:
		return fmt.Sprintf("DL/I segment type %s %s", database, DLIWord(rest))
	case r.Kind == DLIRecord && path != "":
		return fmt.Sprintf("DL/I record %s %s", database, path)
	case r.Kind == DLISegment && path != "":
		return fmt.Sprintf("DL/I segment %s %s", database, path)
	default:
		return describeRaw(r)
	}
}

// describeDLIPath returns "" for bytes that are no path.
func describeDLIPath(path []byte) string {
	const keyStart = DLIWordSize + 2
	var levels []string
	for len(path) > 0 {
		if len(path) < keyStart {
			return ""
		}
		end := keyStart + int(binary.BigEndian.Uint16(path[DLIWordSize:]))
		if len(path) < end {
			return ""
		}
		levels = append(levels, fmt.Sprintf("%s(%q)", DLIWord(path), path[keyStart:end]))
		path = path[end:]
	}
	return strings.Join(levels, "/")
}
