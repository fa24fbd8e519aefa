package main

func init() { suites["pair"] = benchPair }

func benchPair(r *run) {
	f := r.figures(r.compile("pair.c", "-ldb"))
	show("legacylock_enq and legacylock_deq, 1,024 names of 16 bytes", f["plain"], "ns")
	show("CICSENQ and CICSDEQ", f["entry"], "ns")
	show("Berkeley DB lock_get and lock_put", f["bdb"], "ns")
	show("fcntl lock and unlock", f["fcntl"], "ns")
	atMost("the pair's time over Berkeley DB's", f["plain"]/f["bdb"], "times", 1.5)
	atLeast("fcntl's time over the pair's", f["fcntl"]/f["plain"], "times", 5)
}
