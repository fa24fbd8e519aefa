package resource

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/lock"
)

// Programs of different releases share these names.
func TestDLINamesKeepTheirLayoutAndMayBeCutAnywhere(t *testing.T) {
	database := DLIWordOf([]byte("shop"))
	name := AppendDLILevel(AppendDLILevel(database[:], DLIWordOf([]byte("Customer")), []byte("4\x1b")), DLIWordOf([]byte("NOTE")), nil)
	require.Equal(t, "SHOP    CUSTOMER\x00\x024\x1bNOTE    \x00\x00", string(name))

	whole := map[int]string{20: `DL/I segment SHOP CUSTOMER("4\x1b")`, 30: `DL/I segment SHOP CUSTOMER("4\x1b")/NOTE("")`}
	for size := range len(name) + 1 {
		r := &lock.Resource{Kind: DLISegment, Name: name[:size:size]}
		want, isPath := whole[size]
		if !isPath {
			want = describeRaw(r)
		}
		require.Equal(t, want, Describe(r))
	}
}
