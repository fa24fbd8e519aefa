// Bench measures the built library beside its peers, and prints each figure
// with its target. Every ratio is within one run. Its arguments pick suites by
// name; with none it runs them all.
package main

import (
	"fmt"
	"log"
	"maps"
	"os"
	"slices"
)

// suites is filled by each file's init.
var suites = map[string]func(*run){}

func main() {
	log.SetFlags(0)
	names := os.Args[1:]
	if len(names) == 0 {
		names = slices.Sorted(maps.Keys(suites))
	}
	for _, name := range names {
		if suites[name] == nil {
			log.Fatalf("bench: no suite %q; there are %v", name, slices.Sorted(maps.Keys(suites)))
		}
		fmt.Printf("\n%s\n", name)
		r := newRun()
		suites[name](r)
		r.close()
	}
}
