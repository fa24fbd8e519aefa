package main

import (
	"bufio"
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"sync"
	"time"
)

func init() { suites["ksam"] = benchKSAM }

// ksamBench runs the jobs of testdata/ksam.cbl.
type ksamBench struct {
	*run
	cobol string
}

const (
	ksamSmall = 100_000
	ksamLarge = 1_000_000
)

func benchKSAM(r *run) {
	k := ksamBench{r, r.compile("ksam.cbl")}
	k.build("BENCH")
	f := r.figures(r.compile("ksam_lock.c"))
	show("CKLOCK and CKUNLOCK", f["ksam"], "ns")
	atMost("their time over legacylock_enq and legacylock_deq's", f["ksam"]/f["enq"], "times", 2)
	k.besideSQLite()
	k.besideIndexed()
	k.large()
}

func (k ksamBench) build(name string) {
	execute(k.command(k.tool(), "ksam", "build", name, "--record-size", "80", "--key", "B,1,8", "--replace"))
}

// job returns what runs a job, and gives the time of each call in ns.
func (k ksamBench) job(program, name string, count, records int) func() float64 {
	return func() float64 { return k.figures(program, name, fmt.Sprint(count), fmt.Sprint(records))["each"] }
}

// inTurns returns the best times of two jobs, which take turns.
func inTurns(rounds int, ours, theirs func() float64) (ourBest, theirBest float64) {
	ourBest, theirBest = math.Inf(1), math.Inf(1)
	for range rounds {
		ourBest, theirBest = min(ourBest, ours()), min(theirBest, theirs())
	}
	return ourBest, theirBest
}

func (k ksamBench) besideSQLite() {
	const records = 20_000
	bare := k.compile("ksam_sqlite.c", "-lsqlite3")
	ours, theirs := inTurns(3, func() float64 {
		k.build("BENCH")
		return k.job(k.cobol, "write", records, records)()
	}, func() float64 {
		check(os.RemoveAll(filepath.Join(k.dir, "bare.db")))
		return k.job(bare, "write", records, records)()
	})
	show("CKWRITE from COBOL, to a shared file", ours/1000, "µs")
	show("an insert in bare SQLite from C", theirs/1000, "µs")
	atMost("CKWRITE's time over SQLite's", ours/theirs, "times", 2)

	ours, theirs = inTurns(5, k.job(k.cobol, "keyed", 50_000, records), k.job(bare, "keyed", 50_000, records))
	show("CKREADBYKEY from COBOL, in a shared file", ours/1000, "µs")
	show("a keyed read in bare SQLite from C", theirs/1000, "µs")
	atMost("CKREADBYKEY's time over SQLite's", ours/theirs, "times", 2)
}

func (k ksamBench) besideIndexed() {
	k.load("BENCH", ksamSmall)
	k.job(k.cobol, "peer-write", ksamSmall, 1)()
	ours, theirs := inTurns(5, k.job(k.cobol, "next", ksamSmall, 1), k.job(k.cobol, "peer-next", ksamSmall, 1))
	show("CKREAD, in a file opened alone", ours, "ns")
	show("READ NEXT of a GnuCOBOL INDEXED file", theirs, "ns")
	atMost("CKREAD's time over READ NEXT's", ours/theirs, "times", 2)

	const processes, turns, rounds = 4, 3, 5000
	crowd := func(name string, count int) func() float64 {
		return func() float64 {
			var group sync.WaitGroup
			start := time.Now()
			for range processes {
				group.Go(func() { k.job(k.cobol, name, count, 1)() })
			}
			group.Wait()
			return time.Since(start).Seconds() / float64(processes*count)
		}
	}
	ours, theirs = inTurns(turns, crowd("update", rounds), crowd("peer-update", rounds/20))
	for reader, made := range map[string]int{"next": rounds, "peer-next": rounds / 20} {
		if kept := k.figures(k.cobol, reader, "1")["total"]; int(kept) != processes*turns*made {
			log.Fatalf("bench: %s finds %v of %d updates", reader, kept, processes*turns*made)
		}
	}
	show("4 processes: CKLOCK, CKREADBYKEY, CKREWRITE, CKUNLOCK", 1/ours, "a second")
	show("4 processes: flock, OPEN, READ, REWRITE, CLOSE of an INDEXED file", 1/theirs, "a second")
	atLeast("KSAM's rate over the INDEXED file's", theirs/ours, "times", 8)
}

// load fills a new file, with its keys out of order.
func (k ksamBench) load(name string, records int) result {
	input, err := os.Create(filepath.Join(k.dir, "records.txt"))
	check(err)
	lines := bufio.NewWriter(input)
	for n := range records {
		fmt.Fprintf(lines, "%08d%08d\n", n*618041%records, 0)
	}
	check(lines.Flush())
	check(input.Close())
	k.build(name)
	return execute(k.command(k.tool(), "ksam", "load", name, input.Name()))
}

func (k ksamBench) large() {
	loaded := k.load("LARGE", ksamLarge)
	show("ksam load of 1,000,000 records, out of key order", loaded.elapsed.Seconds(), "s")
	atMost("its peak memory", loaded.peakMB, "MB", 100)

	inLarge := ksamBench{new(*k.run), k.cobol}
	inLarge.env = append([]string{"DD_BENCH=LARGE"}, k.env...)
	for _, job := range []struct {
		name, what string
		count      int
	}{{"keyed", "CKREADBYKEY", 50_000}, {"update", "a locked update", 10_000}} {
		large, small := inTurns(3, inLarge.job(k.cobol, job.name, job.count, ksamLarge), k.job(k.cobol, job.name, job.count, ksamSmall))
		show(job.what+" among 1,000,000 records", large/1000, "µs")
		atMost("its time over that among 100,000", large/small, "times", 2)
	}
}
