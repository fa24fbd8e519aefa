// Package include gives the translator the copybooks, so that each layout stands once.
package include

import "embed"

// Copybooks holds every copybook of this folder.
//
//go:embed *.cpy
var Copybooks embed.FS
