package main

import (
	"bufio"
	"bytes"
	"fmt"
	"log"
	"strconv"
	"strings"
	"time"
)

func init() { suites["locks"] = benchLocks }

func benchLocks(r *run) {
	holder := r.compile("locks.c")
	const few, many = 100_000, 1_000_000
	for _, count := range []int{few, many} {
		defer r.holdLocks(holder, count)()
	}
	// The two take turns, so that a slow spell of the machine falls on both.
	best, peak := map[int]time.Duration{}, 0.0
	for range 5 {
		for _, count := range []int{few, many} {
			listed := r.listLocks(count)
			if peak = max(peak, listed.peakMB); best[count] == 0 || listed.elapsed < best[count] {
				best[count] = listed.elapsed
			}
		}
	}
	show("legacylock locks, 100,000 held locks", best[few].Seconds()*1000, "ms")
	show("legacylock locks, 1,000,000 held locks", best[many].Seconds()*1000, "ms")
	atMost("the time for 1,000,000 over that for 100,000", best[many].Seconds()/best[few].Seconds(), "times", 12)
	atMost("memory for 1,000,000, the mapped table included", peak, "MB", 200)
	atMost("the same with --json", r.listLocks(many, "--json").peakMB, "MB", 200)
}

func spaceOfLocks(count int) string { return fmt.Sprint("LEGACYLOCK_DIR=space-", count) }

// holdLocks returns when count locks are held, in a space of their own.
func (r *run) holdLocks(program string, count int) (release func()) {
	cmd := r.command(program, strconv.Itoa(count))
	cmd.Env = append(cmd.Env, spaceOfLocks(count))
	input, err := cmd.StdinPipe()
	check(err)
	output, err := cmd.StdoutPipe()
	check(err)
	check(cmd.Start())
	_, err = bufio.NewReader(output).ReadString('\n')
	check(err)
	return func() {
		check(input.Close())
		check(cmd.Wait())
	}
}

// listLocks reads the peak from time(1), because a child of this process would
// report this process's peak if that were higher.
func (r *run) listLocks(count int, flags ...string) result {
	cmd := r.command("time", append([]string{"--format=%M", r.tool(), "locks"}, flags...)...)
	var lines lineCounter
	var report strings.Builder
	cmd.Env, cmd.Stdout, cmd.Stderr = append(cmd.Env, spaceOfLocks(count)), &lines, &report
	start := time.Now()
	if err := cmd.Run(); err != nil || int(lines) <= count {
		log.Fatalf("bench: %v listed %d lines for %d locks: %v\n%s", cmd.Args, lines, count, err, &report)
	}
	elapsed := time.Since(start)
	kB, err := strconv.ParseFloat(strings.TrimSpace(report.String()), 64)
	check(err)
	return result{elapsed: elapsed, peakMB: kB / 1024}
}

type lineCounter int

func (c *lineCounter) Write(data []byte) (int, error) {
	*c += lineCounter(bytes.Count(data, []byte("\n")))
	return len(data), nil
}
