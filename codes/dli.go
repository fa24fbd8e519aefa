package codes

// DLI is the status of a PCB.
type DLI string

// The statuses.
const (
	DLIOK           DLI = "  "
	DLIBadFunction  DLI = "AD"
	DLINotScheduled DLI = "AI"
	DLIBadPath      DLI = "AJ"
	DLINotAllowed   DLI = "AM"
	DLIFailure      DLI = "AO"
	DLIBadClass     DLI = "GL"
)

// Number is what the plain C functions return: 0 for success, or the two
// characters as a big-endian number.
func (s DLI) Number() int {
	if s == DLIOK {
		return 0
	}
	return int(s[0])<<8 | int(s[1])
}

func (s DLI) String() string {
	if s == DLIOK {
		return "blank"
	}
	return string(s)
}

func dliSet() Set {
	row := func(s DLI, name string, origin Origin, meaning, advice string) Status {
		return Status{string(s), name, s.Number(), origin, meaning, advice}
	}
	return Set{Name: "dli", System: "DL/I", CPrefix: "LEGACYLOCK_DLI_", Prefix88: "DLI-", Literal: textLiteral, Statuses: []Status{
		row(DLIOK, "OK", Vendor, "done", ""),
		row(DLIBadFunction, "BAD-FUNCTION", Vendor, "the function is not known", "use GU, GN, GNP, GHU, GHN, GHNP, ISRT, REPL or DLET"),
		row(DLINotScheduled, "NOT-SCHEDULED", Ours, "the PCB is not scheduled", "call DLIPCB, and again after each TERM or syncpoint"),
		row(DLIBadPath, "BAD-PATH", Vendor, "the path or another parameter is not valid", "LLMESSAGE names the fault"),
		row(DLINotAllowed, "NOT-ALLOWED", Vendor, "the PCB's PROCOPT does not allow the function", "change the PROCOPT"),
		row(DLIFailure, "FAILURE", Ours, "the lock space could not be set up, was lost or is full", "read standard error, or call LLMESSAGE"),
		row(DLIBadClass, "BAD-CLASS", Vendor, "the Q class is not A to J", "pass a letter from A to J"),
	}}
}
