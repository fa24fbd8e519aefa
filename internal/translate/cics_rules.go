package translate

// argument is what an option takes in brackets.
type argument int

const (
	none argument = iota + 1
	value
	dataArea // an item that receives a result
	pointer  // a pointer item, or ADDRESS OF an item
	// foreign marks an option that makes the command another precompiler's.
	foreign
)

type commandRule struct {
	options map[string]argument
	// exclusive lists groups of options of which only one may be given, and
	// required those of which one must be.
	exclusive, required [][]string
	// open is set if any option that is not listed is foreign.
	open      bool
	translate func(*program, *command)
}

var (
	lifetimes  = []string{"UOW", "LUW", "TASK", "MAXLIFETIME"}
	queueNames = []string{"QUEUE", "QNAME"}
)

var commandRules = map[string]commandRule{
	"ENQ": {
		options:   map[string]argument{"RESOURCE": value, "LENGTH": value, "UOW": none, "LUW": none, "TASK": none, "MAXLIFETIME": value, "NOSUSPEND": none},
		exclusive: [][]string{lifetimes}, required: [][]string{{"RESOURCE"}}, translate: (*program).enqOrDeq,
	},
	"DEQ": {
		options:   map[string]argument{"RESOURCE": value, "LENGTH": value, "UOW": none, "LUW": none, "TASK": none, "MAXLIFETIME": value},
		exclusive: [][]string{lifetimes}, required: [][]string{{"RESOURCE"}}, translate: (*program).enqOrDeq,
	},
	"SYNCPOINT": {options: map[string]argument{"ROLLBACK": none}, translate: (*program).syncpoint},
	"ADDRESS":   {options: map[string]argument{"CWA": pointer}, open: true, required: [][]string{{"CWA"}}, translate: (*program).addressCWA},
	"ABEND":     {options: map[string]argument{"ABCODE": value, "CANCEL": none, "NODUMP": none}, translate: (*program).abend},
	"RETURN":    {open: true, translate: (*program).returnToCaller},
	"DELAY": {
		options: map[string]argument{"INTERVAL": value, "TIME": value, "FOR": none, "UNTIL": none,
			"HOURS": value, "MINUTES": value, "SECONDS": value, "MILLISECS": value, "REQID": value},
		exclusive: [][]string{{"INTERVAL", "TIME", "FOR", "UNTIL"}}, translate: (*program).delay,
	},
	"WRITEQ": {
		options: map[string]argument{"TS": none, "TD": foreign, "SYSID": foreign, "QUEUE": value, "QNAME": value, "FROM": value, "LENGTH": value,
			"ITEM": value, "NUMITEMS": dataArea, "REWRITE": none, "MAIN": none, "AUXILIARY": none, "NOSUSPEND": none},
		exclusive: [][]string{queueNames, {"ITEM", "NUMITEMS"}, {"MAIN", "AUXILIARY"}},
		required:  [][]string{queueNames, {"FROM"}}, translate: (*program).writeQueue,
	},
	"READQ": {
		options: map[string]argument{"TS": none, "TD": foreign, "SYSID": foreign, "QUEUE": value, "QNAME": value, "INTO": dataArea, "SET": pointer,
			"LENGTH": value, "ITEM": value, "NEXT": none, "NUMITEMS": dataArea},
		exclusive: [][]string{queueNames, {"INTO", "SET"}, {"ITEM", "NEXT"}},
		required:  [][]string{queueNames, {"INTO", "SET"}}, translate: (*program).readQueue,
	},
	"DELETEQ": {
		options:   map[string]argument{"TS": none, "TD": foreign, "SYSID": foreign, "QUEUE": value, "QNAME": value},
		exclusive: [][]string{queueNames}, required: [][]string{queueNames}, translate: (*program).deleteQueue,
	},
}

var commonOptions = map[string]argument{"RESP": dataArea, "RESP2": dataArea, "NOHANDLE": none}
