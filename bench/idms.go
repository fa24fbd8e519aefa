package main

import "path/filepath"

func init() { suites["idms"] = benchIDMS }

// useSchemas lets the suite's programs bind the tests' subschemas.
func (r *run) useSchemas() {
	r.env = append(r.env, "LEGACYLOCK_SCHEMAS="+filepath.Join(r.root, "internal", "harness", "testdata"))
}

func benchIDMS(r *run) {
	r.useSchemas()
	f := r.figures(r.compile("idms.c"))
	show("legacylock_idms_access OBTAIN: takes one lock and frees another", f["plain"], "ns")
	show("IDMSACCESS OBTAIN", f["entry"], "ns")
	show("legacylock_dbms_access FETCH", f["dbms"], "ns")
	show("legacylock_enq and legacylock_deq", f["pair"], "ns")
	atMost("legacylock_idms_access's time over the pair's", f["plain"]/f["pair"], "times", 2)
	atMost("IDMSACCESS's time over the pair's", f["entry"]/f["pair"], "times", 2)
}
