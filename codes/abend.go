package codes

// The abends that end a wait.
const (
	AbendCICSDeadlock = "AKCS"
	AbendDLIDeadlock  = "ADCD"
	AbendKeepDeadlock = "KPDL"
)

// AbendDBMSException ends a translated CODASYL program that does not handle a failure.
const AbendDBMSException = "DBMS"

// AbendExit is the exit status of a process that abends.
const AbendExit = 16

func abendSet() Set {
	const advice = "standard error lists the waits; take locks in one order everywhere, and run the job again"
	set := Set{Name: "abends", System: "abend", Statuses: []Status{
		{AbendCICSDeadlock, AbendCICSDeadlock, AbendExit, Vendor, "an ENQ or a queue command closed a deadlock, or passed the wait limit", advice},
		{AbendDLIDeadlock, AbendDLIDeadlock, AbendExit, Vendor, "a DL/I call closed a deadlock, or passed the wait limit", advice},
		{AbendKeepDeadlock, AbendKeepDeadlock, AbendExit, Ours, "a KEEP LONGTERM with WAIT closed a deadlock, or passed the wait limit", advice},
		{AbendDBMSException, AbendDBMSException, AbendExit, Ours, "a translated CODASYL statement failed, and the program did not handle it",
			"standard error gives the statement and the cause; add ON ERROR or a USE FOR DB-EXCEPTION section"},
	}}
	for _, c := range Conditions {
		if c.Abend != "" {
			set.Statuses = append(set.Statuses, Status{c.Abend, c.Abend, AbendExit, Vendor, "the program did not handle " + c.Name + ": " + c.meaning, c.advice})
		}
	}
	return set
}
