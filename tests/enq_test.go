// Package tests holds the tests that belong to no one system.
package tests

import (
	"slices"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
)

func beginENQ(a *harness.Actor, name string, nosuspend bool) harness.EIB {
	eib := harness.NewEIB()
	a.Begin("CICSENQ", eib, []byte(name), harness.Half(len(name)), nil, harness.Flag(nosuspend))
	return eib
}

func tryENQ(a *harness.Actor, name string) codes.Resp {
	eib := beginENQ(a, name, true)
	a.Return()
	return eib.Resp()
}

// otherHolding starts the actor OTHER, which holds an ENQ.
func otherHolding(space *harness.Space, name string) *harness.Actor {
	other := space.Actor("other")
	require.Equal(space.T, codes.Normal, tryENQ(other, name))
	return other
}

// namesHeldBy lists a program's locks.
func namesHeldBy(space *harness.Space, program string) (names []string) {
	for _, e := range space.Entries() {
		if e.Party.Program == program && !e.Claim.Waiting() {
			names = append(names, string(e.Resource.Name))
		}
	}
	slices.Sort(names)
	return names
}
