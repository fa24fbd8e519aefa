package main

func init() {
	suites["contention"] = benchContention
	suites["faults"] = benchFaults
	suites["sleepers"] = benchSleepers
}

func benchContention(r *run) {
	program := r.compile("contention.c")
	cases := [][3]string{{"enq", "1", "own"}, {"enq", "2", "own"}, {"enq", "2", "same"}, {"fcntl", "2", "same"}, {"enq", "64", "same"}, {"fcntl", "64", "same"}}
	rates, shares := make([][]float64, len(cases)), make([][]float64, len(cases))
	for range 5 {
		for n, c := range cases {
			f := r.figures(program, c[:]...)
			rates[n], shares[n] = append(rates[n], f["rate"]/1000), append(shares[n], f["least"])
		}
	}
	rate := func(n int) float64 { return median(rates[n]) }
	atLeast("two processes on different names, over one process's rate", rate(1)/rate(0), "times", 1.6)
	show("two processes on one name", rate(2), "k/s")
	atLeast("  over fcntl's rate", rate(2)/rate(3), "times", 2)
	show("64 processes on one name", rate(4), "k/s")
	atLeast("  the least that one got, over an equal share", median(shares[4]), "times", 0.5)
	show("  the same with fcntl", rate(5), "k/s")
	show("  the least that one got, over an equal share", median(shares[5]), "times")
}

func benchFaults(r *run) {
	program := r.compile("latency.c")
	for _, c := range [][2]string{{"kill", "from kill -9 of a holder until its waiter has the lock"}, {"deadlock", "a deadlock reported"}} {
		f := r.figures(program, c[0])
		show(c[1]+", median", f["median"], "ms")
		atMost("  99th percentile", f["p99"], "ms", 100)
	}
}

func benchSleepers(r *run) {
	atMost("500 sleeping waiters, share of a core", r.figures(r.compile("sleepers.c"))["percent"], "%", 5)
}
