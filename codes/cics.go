package codes

import "strconv"

// Resp is a CICS condition, as EIBRESP holds it.
type Resp int32

// The conditions.
const (
	Normal  Resp = 0
	Invreq  Resp = 16
	IOErr   Resp = 17
	NoSpace Resp = 18
	LengErr Resp = 22
	ItemErr Resp = 26
	QIDErr  Resp = 44
	EnqBusy Resp = 55
)

// Condition is what CICS knows of a Resp.
type Condition struct {
	Resp Resp
	Name string
	// RCode is byte 0 of EIBRCODE; QueueRCode is that byte after a queue command.
	RCode, QueueRCode byte
	// Abend is the code with which a program ends if it does not handle the condition.
	Abend           string
	meaning, advice string
}

// Conditions lists the conditions, NORMAL first.
var Conditions = []Condition{
	{Normal, "NORMAL", 0x00, 0x00, "", "done", ""},
	{Invreq, "INVREQ", 0xE0, 0x20, "AEIP", "a parameter is missing or not valid; RESP2 is 2 for a bad lifetime", "LLMESSAGE names the parameter"},
	{IOErr, "IOERR", 0x04, 0x04, "AEIQ", "the lock space could not be set up, or was lost", "read standard error, or call LLMESSAGE"},
	{NoSpace, "NOSPACE", 0x08, 0x08, "AEIR", "the lock space or its disk is full", "free disk space, or hold fewer locks at once"},
	{LengErr, "LENGERR", 0xE1, 0xE1, "AEIV", "a length is out of range, or longer than its item; RESP2 is 1 for ENQ and DEQ", "a name takes 1 to 255 bytes, a queue item 1 to 32,763"},
	{ItemErr, "ITEMERR", 0x01, 0x01, "AEIZ", "the queue has no such item, or has its 32,767 items", "stop reading, or check the item number"},
	{QIDErr, "QIDERR", 0x02, 0x02, "AEYH", "there is no such queue", "write to the queue first"},
	{EnqBusy, "ENQBUSY", 0x32, 0x32, "", "another task has the resource, and NOSUSPEND was given", "try later, or wait; LLMESSAGE names the holder"},
}

// Condition returns r's row of Conditions.
func (r Resp) Condition() *Condition {
	for i := range Conditions {
		if Conditions[i].Resp == r {
			return &Conditions[i]
		}
	}
	return &Condition{Resp: r, Name: strconv.Itoa(int(r))}
}

func (r Resp) String() string { return r.Condition().Name }

// The lifetimes of an ENQ, as DFHVALUE gives them.
const (
	LifetimeUnit = 246
	LifetimeTask = 233
)

func cicsSet() Set {
	set := Set{Name: "cics", System: "CICS", CPrefix: "LEGACYLOCK_CICS_", Prefix88: "CICS-", Literal: numberLiteral}
	for _, c := range Conditions {
		set.Statuses = append(set.Statuses, Status{strconv.Itoa(int(c.Resp)), c.Name, int(c.Resp), Vendor, c.meaning, c.advice})
	}
	return set
}
