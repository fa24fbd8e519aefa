package main

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
)

func init() { suites["keeplist"] = benchKeeplist }

func benchKeeplist(r *run) {
	const small, large, rounds = 100_000, 1_000_000, 3
	r.useSchemas()
	program := r.compile("keeplist.c")
	var bytes float64
	for _, end := range []string{"front", "back", "middle"} {
		best := map[int]float64{small: math.Inf(1), large: math.Inf(1)}
		for range rounds {
			for entries := range best {
				// Each run grows a table of its own, so that the lock's memory is counted.
				check(os.RemoveAll(filepath.Join(r.dir, "space")))
				f := r.figures(program, fmt.Sprint(entries), end)
				if best[entries] = min(best[entries], f["ms"]); entries == large {
					bytes = max(bytes, f["bytes"])
				}
			}
		}
		show("a keeplist of 100,000, built and emptied from the "+end, best[small], "ms cpu")
		show("a keeplist of 1,000,000", best[large], "ms cpu")
		atMost("the larger's processor time over the smaller's", best[large]/best[small], "times", 15)
	}
	atMost("peak memory for each of 1,000,000 entries, with its lock", bytes, "bytes", 300)
}
