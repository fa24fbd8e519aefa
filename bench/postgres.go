package main

import (
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/legacylock/legacylock/internal/harness/scratch"
)

func init() {
	suites["postgres"] = benchPostgres
	suites["postgres-start"] = benchPostgresStart
}

func benchPostgres(r *run) {
	server, err := scratch.Start(scratch.Options{
		Cache:    filepath.Join(r.root, "build"),
		Settings: []string{"fsync = on", "full_page_writes = on", "shared_buffers = 128MB"},
	})
	check(err)
	defer func() { check(server.Close()) }()
	r.env = append(r.env, "LEGACYLOCK_POSTGRES="+server.URL(""))

	pair := r.figures(r.compile("postgres_pair.c", "-lpq"))
	show("pg_advisory_lock and unlock, prepared, over loopback TCP", pair["advisory"]/1000, "µs")
	show("legacylock_enq and legacylock_deq, over the same", pair["ours"]/1000, "µs")
	atMost("the pair's time over the advisory pair's", pair["ours"]/pair["advisory"], "times", 3)
	atMost("round trips for each ENQ and each DEQ", pair["trips"], "", 1)

	waits := r.compile("postgres_waits.c", "-lpq")
	deadlock := r.figures(waits, "deadlock")
	show("a deadlock of two is reported, mean of 50", deadlock["mean"], "ms")
	atMost("the worst of them", deadlock["worst"], "ms", 200)

	const nearlyIdle = 5
	atMost("the server's share of a core while 50 tasks wait for one name", r.serverLoad(server, waits, "1"), "%", nearlyIdle)
	atMost("the same while each waits for a name of its own", r.serverLoad(server, waits, "50"), "%", nearlyIdle)
}

// serverLoad returns the percentage of a core that the waiters' sessions use.
func (r *run) serverLoad(server *scratch.Server, program, names string) float64 {
	ask := func(sql string) string {
		answer, err := server.Admin(sql)
		check(err)
		return answer
	}
	cmd := r.command(program, "idle", names)
	input, err := cmd.StdinPipe()
	check(err)
	check(cmd.Start())
	for start := time.Now(); ask(`select count(*) from legacylock.waits`) != "50"; time.Sleep(100 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			log.Fatal("bench: the 50 tasks do not come to wait")
		}
	}
	time.Sleep(2 * time.Second)
	pids := strings.Fields(ask(`select string_agg(pid::text, ' ') from pg_stat_activity where application_name like 'legacylock%'`))
	before, start := cpuTime(pids), time.Now()
	time.Sleep(5 * time.Second)
	share := float64(cpuTime(pids)-before) / float64(time.Since(start)) * 100
	check(input.Close())
	check(cmd.Wait())
	return share
}

func cpuTime(pids []string) (total time.Duration) {
	for _, pid := range pids {
		text, err := os.ReadFile(filepath.Join("/proc", pid, "schedstat"))
		check(err)
		var used time.Duration
		_, err = fmt.Sscan(string(text), &used)
		check(err)
		total += used
	}
	return total
}

func benchPostgresStart(r *run) {
	var programs [2]string
	for i, tags := range []string{"", "client"} {
		library := filepath.Join(r.dir, "liblinked"+tags+".so")
		build := r.command("go", "build", "-trimpath", "-tags="+tags, "-buildmode=c-shared", "-ldflags=-w -extldflags=-Wl,-Bsymbolic", "-o", library, "./bench/testdata/postgres_linked")
		build.Dir = r.root
		execute(build)
		programs[i] = filepath.Join(r.dir, "start"+tags)
		execute(r.command("gcc", "-O2", "-DEMPTY", "-o", programs[i], filepath.Join(r.root, "bench/testdata/start.c"), library))
	}
	var extra []float64
	for range 300 {
		without, with := execute(r.command(programs[0])), execute(r.command(programs[1]))
		extra = append(extra, (with.elapsed-without.elapsed).Seconds()*1000)
	}
	atMost("what the unused PostgreSQL client adds to a program's start", median(extra), "ms", 1)
}
