// Linked is the empty library with the PostgreSQL client linked in, and never called.
package main

import "C"

import (
	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/settings"
)

//export empty
func empty() {}

// unused keeps the linker from dropping the client.
//
//export unused
func unused() { _, _ = link.Open(&settings.Settings{}) }

func main() {}
