package translate

import (
	"strings"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/translate/source"
)

const (
	codasylNameSize = 31
	codasylListSize = 256
)

// codasylStatement translates the statement at the cursor, if it is about locks.
func (p *program) codasylStatement() bool {
	if !p.isDatabaseVerb(p.at) || p.key(0) == "FREE" && !p.isCodasylFree() {
		return false
	}
	var e *source.Edit
	takes := withNot(onError)
	switch verb := p.next(); {
	case verb.Key == "READY" && p.key(0) != "TRACE":
		e = p.readyRealms()
	case verb.Key == "KEEP":
		e, takes = p.keep(), takes|atEnd
	case verb.Key == "FREE":
		e, takes = p.free(), takes|atEnd
	case verb.Key == "FIND" && p.isKeyIdentifier():
		e, takes = p.find(), takes|withNot(atEnd)
	case verb.Key == "COMMIT" || verb.Key == "ROLLBACK":
		retaining := verb.Key == "COMMIT" && p.accept("RETAINING")
		e = p.replaceStatement()
		p.tellDataLayer(e, verb, verb.Key)
		p.callDBMS(e, "DBMS"+verb.Key, flag(retaining))
	default:
		return false
	}
	p.expectEnd()
	p.awaitPhrases(e, takes)
	return true
}

// callDBMS adds a call, and leaves its DB-CONDITION in a work field. These
// programs have no statement that binds, so the first call to need it does.
func (p *program) callDBMS(e *source.Edit, entry string, parameters ...string) {
	parameters = append([]string{p.block(codasylBlock)}, parameters...)
	call := func(indent, entry string, parameters ...string) {
		p.call(e, indent, entry, parameters...)
		e.Add(indent+"MOVE", codasylBlock+"(1:4) TO", p.field("STATUS"))
	}
	if call("", entry, parameters...); p.database.subschema == "" {
		return
	}
	e.Add("IF", p.conditionIs(codes.DBMSNotBound))
	call("    ", "DBMSBIND", codasylBlock, text(p.database.subschema))
	e.Add("    IF", p.conditionIs(codes.DBMSSuccess))
	call("        ", entry, parameters...)
	e.Add("    END-IF")
	e.Add("END-IF")
}

// list returns names as one parameter.
func (p *program) list(names []string) string {
	joined := strings.Join(names, " ")
	if len(joined) > codasylListSize {
		p.fail(p.tokens[p.first], "the names take more than 256 characters; use fewer in one statement")
	}
	return text(joined)
}

func (p *program) readyRealms() *source.Edit {
	var realms []string
	for p.isName() && !usageWords[p.key(0)] && p.key(0) != "WITH" && p.key(0) != "WAIT" && p.key(0) != "ERROR" {
		realms = append(realms, p.schemaName("a realm name", codasylNameSize))
	}
	allow, access := "PROTECTED", "RETRIEVAL"
	if p.acceptUsageMode() || usageWords[p.key(0)] {
		// The two words come in either order, and either may be left out.
		start := p.at
		early := p.acceptOne("RETRIEVAL", "UPDATE")
		if word := p.acceptOne("CONCURRENT", "PROTECTED", "EXCLUSIVE", "BATCH"); word != "" {
			allow = word
		}
		if early != "" {
			access = early
		} else if word := p.acceptOne("RETRIEVAL", "UPDATE"); word != "" {
			access = word
		}
		if p.at == start {
			p.expected("CONCURRENT, PROTECTED, EXCLUSIVE, BATCH, RETRIEVAL or UPDATE")
		}
	}
	wait := p.accept("WITH", "WAIT") || p.accept("WAIT")
	e := p.replaceStatement()
	p.callDBMS(e, "DBMSREADY", p.list(realms), text(allow+" "+access), flag(wait))
	return e
}

// keyIdentifier names a currency, or an entry of a keeplist.
type keyIdentifier struct {
	name string
	// The entry's place is a number, or else an expression.
	number string
	offset []source.Token
}

// positionLength counts the tokens that give a keeplist entry's place, if WITHIN or FROM follows them.
func (p *program) positionLength(ahead int) int {
	const longest = 50
	n := max(1, identifierLength(p.tokens[min(p.at+ahead, p.limit):p.limit]))
	if key := p.key(ahead); key == "OFFSET" || key == "+" {
		for n = 1; n < longest && !isKeeplistPreposition(p.key(ahead+n)) && !p.endsOperands(p.at+ahead+n); {
			n++
		}
	}
	if !isKeeplistPreposition(p.key(ahead + n)) {
		return 0
	}
	return n
}

func isKeeplistPreposition(key string) bool { return key == "WITHIN" || key == "FROM" }

// isCodasylFree tells the database's FREE from COBOL's, which frees storage.
func (p *program) isCodasylFree() bool {
	next := p.key(1)
	return (next == "ALL" || next == "CURRENT" || keeplistWords[next]) && !p.declares(next) || isInteger(next) ||
		!p.endsOperands(p.at+1) && p.positionLength(1) > 0
}

// isKeyIdentifier tells the FINDs that need no database from those that search it.
func (p *program) isKeyIdentifier() bool {
	n := p.positionLength(0)
	return p.key(0) == "CURRENT" || p.key(0) == "OFFSET" || n > 0 && p.database.keeplists[p.key(n+1)]
}

func (p *program) keyIdentifier() (k keyIdentifier) {
	if p.accept("CURRENT") {
		if p.accept("WITHIN") {
			k.name = p.schemaName("a record, set or realm name", codasylNameSize)
		}
		return k
	}
	n := p.positionLength(0)
	switch key := p.key(0); {
	case n == 0 && keeplistWords[key]:
		p.fail(p.peek(), key+" needs WITHIN and a keeplist")
	case n == 0, key == "OFFSET" && n == 1, p.endsOperands(p.at):
		p.expected("CURRENT, FIRST, LAST or OFFSET and a number")
	case key == "FIRST":
		k.number = "1"
	case key == "LAST":
		k.number = "-1"
	case key == "OFFSET":
		k.offset = p.rest()[1:n]
	default:
		k.offset = p.rest()[:n]
	}
	if !p.failed {
		p.at += n + 1
		k.name = p.keeplist()
	}
	return k
}

func (p *program) keeplist() string {
	t := p.peek()
	name := p.schemaName("a keeplist name", codasylNameSize)
	if !p.database.keeplists[name] && p.database.subschema != "" && !p.failed {
		p.warn(t, "keeplist "+name+" has no LD entry; check its spelling")
	}
	p.database.keeplists[name] = true
	return name
}

// offset returns a keeplist entry's place as a parameter.
func (p *program) offset(e *source.Edit, k keyIdentifier) string {
	if k.number == "" {
		return p.number(e, k.offset, "OFFSET")
	}
	e.Add("MOVE", k.number, "TO", p.field("OFFSET"))
	return p.field("OFFSET")
}

func (p *program) keep() *source.Edit {
	var k keyIdentifier
	if p.key(0) != "USING" {
		k = p.keyIdentifier()
	}
	p.expect("USING")
	keeplist := p.keeplist()
	e := p.replaceStatement()
	p.callDBMS(e, "DBMSKEEP", text(keeplist), text(k.name), p.offset(e, k))
	return e
}

func (p *program) free() *source.Edit {
	if !p.accept("ALL") {
		k := p.keyIdentifier()
		e := p.replaceStatement()
		p.callDBMS(e, "DBMSFREE", text(k.name), p.offset(e, k))
		return e
	}
	keeplists := []string{p.acceptOne("CURRENT")}
	if keeplists[0] == "" && p.acceptOne("FROM", "WITHIN") != "" {
		for keeplists[0] = p.keeplist(); p.isName() && p.key(0) != "ERROR"; {
			keeplists = append(keeplists, p.keeplist())
		}
	}
	e := p.replaceStatement()
	for _, keeplist := range keeplists {
		p.callDBMS(e, "DBMSFREEALL", text(keeplist))
	}
	return e
}

func (p *program) find() *source.Edit {
	k := p.keyIdentifier()
	forUpdate := p.acceptForUpdate()
	var retaining []string
	if p.accept("RETAINING") {
		retaining = p.retained()
	}
	forUpdate = forUpdate || p.acceptForUpdate()
	e := p.replaceStatement()
	p.callDBMS(e, "DBMSFIND", text(k.name), p.offset(e, k), flag(forUpdate), p.list(retaining))
	return e
}

func (p *program) acceptForUpdate() bool { return p.accept("FOR", "UPDATE") || p.accept("UPDATE") }

// retained takes the currencies of a RETAINING clause. With none named, it is all of them.
func (p *program) retained() (names []string) {
	isSetName := func() bool { return p.isName() && !notSetNames[p.key(0)] }
	for {
		if key := p.acceptOne("REALM", "RECORD"); key != "" {
			names = append(names, key)
		} else if !p.isSetStatement() && p.acceptOne("SET", "SETS") != "" {
			if !isSetName() {
				names = append(names, "SET")
			}
		} else if isSetName() {
			names = append(names, p.schemaName("a set name", codasylNameSize))
		} else if p.acceptOne("ALL", "CURRENCY") == "" {
			break
		}
	}
	if names == nil {
		return []string{"REALM", "RECORD", "SET"}
	}
	return names
}

var notSetNames = wordSet("REALM RECORD SETS ALL CURRENCY FOR UPDATE ERROR")

// isSetStatement tells COBOL's SET from the word of a RETAINING clause.
func (p *program) isSetStatement() bool {
	const longest = 50
	for i := 1; p.key(0) == "SET" && i < longest && !p.endsOperands(p.at+i); i++ {
		if key := p.key(i); key == "TO" || key == "UP" || key == "DOWN" {
			return true
		}
	}
	return false
}
