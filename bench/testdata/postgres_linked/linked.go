// Linked is an empty library that has the packages which the real one needs
// anyway. The tag client adds the PostgreSQL client, which is never called.
package main

import "C"

import (
	"os"

	"github.com/legacylock/legacylock/internal/settings"
)

//export empty
func empty() {}

// needed keeps the linker from dropping those packages.
//
//export needed
func needed() { _, _ = settings.Read(os.Getenv) }

func main() {}
