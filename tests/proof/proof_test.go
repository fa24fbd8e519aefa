// Package proof holds the evidence that no fault breaks a lock. Each test has a
// short seeded form; with TORTURE set it runs its long one.
package proof

import (
	"os"

	"github.com/legacylock/legacylock/internal/harness"
)

// scale picks a test's size.
func scale(short, long int) int {
	if os.Getenv("TORTURE") != "" {
		return long
	}
	return short
}

// writeSchema gives the space's programs the subschema PROOF.
func writeSchema(space *harness.Space) {
	space.WriteFile("PROOF.toml", `database = "PROOF"
[area.REGION]
[area.OTHER]
[record.ITEM]
area = "REGION"
[record.LINE]
area = "REGION"
[set.ITEM-LINE]
owner = "ITEM"
members = ["LINE"]
`)
}
