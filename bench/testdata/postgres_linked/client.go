//go:build client

package main

import "C"

import (
	"github.com/legacylock/legacylock/internal/link"
	"github.com/legacylock/legacylock/internal/settings"
)

// unused keeps the linker from dropping the client.
//
//export unused
func unused() { _, _ = link.Open(&settings.Settings{}) }
