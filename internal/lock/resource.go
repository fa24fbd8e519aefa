package lock

import (
	"bytes"

	"github.com/cespare/xxhash/v2"
)

// Kind separates the names of one use from those of every other. The core
// gives kinds no meaning.
type Kind uint8

// Limits on a resource. A longer label is cut from the left.
const (
	MaxName  = 8192
	MaxLabel = 255
)

// Resource is a thing to lock. Two are the same when Kind and Name are equal.
type Resource struct {
	Kind Kind
	Name []byte
	// Label is shown to people when Name would mean nothing to them. It plays
	// no part in any comparison.
	Label string
}

// Hash is the same in every process and every release: tables are laid out by it.
func (r *Resource) Hash() uint32 {
	const golden = 0x9e3779b1
	return uint32(xxhash.Sum64(r.Name)) + uint32(r.Kind)*golden
}

// Clone returns a copy with a name of its own.
func (r *Resource) Clone() Resource { return Resource{r.Kind, bytes.Clone(r.Name), r.Label} }
