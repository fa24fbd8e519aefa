package main

import (
	"path/filepath"
	"slices"
)

func init() {
	suites["pair"] = benchPair
	suites["million"] = benchMillion
	suites["start"] = benchStart
}

// emptyLibrary builds an empty Go library, and returns the flags that link it.
func (r *run) emptyLibrary() []string {
	library := filepath.Join(r.dir, "libempty.so")
	build := r.command("go", "build", "-trimpath", "-buildmode=c-shared", "-ldflags=-w", "-o", library, "./bench/testdata/empty")
	build.Dir = r.root
	execute(build)
	return []string{library}
}

func benchPair(r *run) {
	cobol := filepath.Join(r.dir, "pairs.o")
	execute(r.command("cobc", "-c", "-O2", "-fstatic-call", "-I"+filepath.Join(r.root, "include"), "-o", cobol, filepath.Join(r.root, "bench/testdata/pairs.cbl")))
	f := r.figures(r.compile("pair.c", cobol, "-ldb", "-lcob"))
	// Two Go runtimes cannot share a process.
	floor := r.figures(r.compile("floor.c", r.emptyLibrary()...))["floor"]
	bars := []bar{
		{"two empty calls into Go (the floor)", floor, false},
		{"Berkeley DB lock_get and lock_put", f["bdb"], false},
		{"legacylock_enq and legacylock_deq", f["plain"], true},
		{"CICSENQ and CICSDEQ from C", f["entry"], true},
		{"CICSENQ and CICSDEQ from COBOL", f["cobol"] / 1024, true},
		{"fcntl lock and unlock", f["fcntl"], false},
	}
	for _, b := range bars {
		show(b.label, b.value, "ns")
	}
	atMost("the pair's time over Berkeley DB's", f["plain"]/f["bdb"], "times", 1.5)
	atLeast("fcntl's time over the pair's", f["fcntl"]/f["plain"], "times", 5)
	atMost("the time from COBOL over the pair's", f["cobol"]/1024/f["plain"], "times", 2)
	r.chart("pair", "An uncontended lock and unlock over 1,024 names, in nanoseconds (shorter is better)", bars)
}

func benchMillion(r *run) {
	f := r.figures(r.compile("million.c"))
	atMost("the pair's time with a million locks held, over that with none", f["million"]/f["none"], "times", 2)
	atMost("memory for each of them, table included", f["bytes"], "bytes", 256)
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

func benchStart(r *run) {
	empty := filepath.Join(r.dir, "empty")
	execute(r.command("gcc", append([]string{"-O2", "-DEMPTY", "-o", empty, filepath.Join(r.root, "bench/testdata/start.c")}, r.emptyLibrary()...)...))
	ours := r.compile("start.c")
	times := map[string][]float64{}
	for range 300 {
		for _, program := range []string{empty, ours} {
			times[program] = append(times[program], execute(r.command(program)).elapsed.Seconds()*1000)
		}
	}
	show("start, one call and exit, with an empty Go library", median(times[empty]), "ms")
	show("start, first lock and exit", median(times[ours]), "ms")
	atMost("the one over the other", median(times[ours])/median(times[empty]), "times", 2)
}
