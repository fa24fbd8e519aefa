package codes

// The abends that end a wait.
const (
	AbendCICSDeadlock = "AKCS"
	AbendDLIDeadlock  = "ADCD"
	AbendKeepDeadlock = "KPDL"
)

// AbendExit is the exit status of a process that abends.
const AbendExit = 16

func abendSet() Set {
	const advice = "standard error lists the waits; take locks in one order everywhere, and run the job again"
	set := Set{Name: "abends", System: "abend", Statuses: []Status{
		{AbendCICSDeadlock, AbendCICSDeadlock, AbendExit, Vendor, "an ENQ or a queue command closed a deadlock, or passed the wait limit", advice},
		{AbendDLIDeadlock, AbendDLIDeadlock, AbendExit, Vendor, "a DL/I call closed a deadlock, or passed the wait limit", advice},
		{AbendKeepDeadlock, AbendKeepDeadlock, AbendExit, Ours, "a KEEP LONGTERM with WAIT closed a deadlock, or passed the wait limit", advice},
	}}
	for _, c := range Conditions {
		if c.Abend != "" {
			set.Statuses = append(set.Statuses, Status{c.Abend, c.Abend, AbendExit, Vendor, "the program did not handle " + c.Name + ": " + c.meaning, c.advice})
		}
	}
	return set
}
