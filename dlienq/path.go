package dlienq

import (
	"encoding/binary"

	"github.com/legacylock/legacylock/internal/resource"
)

// The limits of a path.
const (
	MaxLevels = 15
	MaxKey    = 256
)

// The layout of a path: a halfword count, and then the levels.
const (
	halfword  = 2
	keyOffset = resource.DLIWordSize + halfword
	levelSize = keyOffset + MaxKey
	// PathSize is the size of a path of MaxLevels.
	PathSize = halfword + MaxLevels*levelSize
)

// path is the lock names of a segment and its parents, each a prefix of the next.
type path struct {
	name []byte
	ends []int
	// segment is the type of the last level.
	segment resource.DLIWord
}

// upTo returns the name of the segment at a level, where the root is 0.
func (p *path) upTo(level int) []byte { return p.name[:p.ends[level]] }

// parse reads no byte of layout beyond the last level's key.
func (p *path) parse(database resource.DLIWord, layout []byte) error {
	if len(layout) < halfword {
		return badParameter("the path is too short for its count of levels")
	}
	levels := signed(layout)
	if levels < 1 || levels > MaxLevels {
		return badParameter("the path has %d levels; it must have 1 to %d", levels, MaxLevels)
	}
	p.name, p.ends = append(p.name[:0], database[:]...), p.ends[:0]
	for n := range levels {
		level := layout[min(halfword+n*levelSize, len(layout)):]
		if len(level) < keyOffset {
			return badParameter("the path has %d bytes, too few for level %d", len(layout), n+1)
		}
		length := signed(level[resource.DLIWordSize:])
		p.segment = field(level[:resource.DLIWordSize])
		switch {
		case p.segment == blank:
			return badParameter("level %d of the path has no segment name", n+1)
		case length < 0 || length > MaxKey:
			return badParameter("level %d of the path has a key length of %d; it must be 0 to %d", n+1, length, MaxKey)
		case len(level) < keyOffset+length:
			return badParameter("the path has %d bytes, too few for the key of level %d", len(layout), n+1)
		}
		p.name = resource.AppendDLILevel(p.name, p.segment, level[keyOffset:keyOffset+length])
		p.ends = append(p.ends, len(p.name))
	}
	return nil
}

func signed(data []byte) int { return int(int16(binary.BigEndian.Uint16(data))) }

var blank = resource.DLIWordOf(nil)

// field reads a name that is padded with blanks or ends early in a NUL.
func field(text []byte) resource.DLIWord {
	for i, b := range text {
		if b == 0 {
			return resource.DLIWordOf(text[:i])
		}
	}
	return resource.DLIWordOf(text)
}
