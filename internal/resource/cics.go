package resource

import (
	"encoding/binary"
	"fmt"

	"github.com/legacylock/legacylock/internal/lock"
)

// AddressName is the name of an ENQPrivate or ENQWorkArea resource.
type AddressName [16]byte

// Set names an address, or an offset, within the process or the host that scope identifies.
func (n *AddressName) Set(scope, address uint64) []byte {
	binary.BigEndian.PutUint64(n[:], scope)
	binary.BigEndian.PutUint64(n[8:], address)
	return n[:]
}

func describeCICS(r *lock.Resource) string {
	isAddress := len(r.Name) == len(AddressName{})
	switch {
	case r.Kind == ENQ:
		return fmt.Sprintf("ENQ %q", r.Name)
	case r.Kind == ENQPrivate && isAddress:
		return fmt.Sprintf("ENQ on address %#x", binary.BigEndian.Uint64(r.Name[8:]))
	case r.Kind == ENQWorkArea && isAddress:
		return fmt.Sprintf("ENQ on CWA+%d", binary.BigEndian.Uint64(r.Name[8:]))
	case r.Kind == Queue:
		return fmt.Sprintf("TS queue %q", r.Name)
	case r.Kind == QueueUnit:
		return fmt.Sprintf("TS unit of work %x", r.Name)
	default:
		return describeRaw(r)
	}
}
