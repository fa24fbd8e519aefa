package translate

import (
	"strings"

	"github.com/legacylock/legacylock/internal/translate/source"
)

const (
	idmsNameSize      = 16
	idmsSubschemaSize = 8
)

// idmsStatement translates the statement at the cursor, if it is about locks.
func (p *program) idmsStatement() bool {
	if !p.isDatabaseVerb(p.at) {
		return false
	}
	var e *source.Edit
	switch verb := p.next(); {
	case verb.Key == "BIND" && p.accept("RUN-UNIT"):
		e = p.bindRunUnit()
	case verb.Key == "READY" && p.key(0) != "TRACE":
		e = p.readyArea()
	case verb.Key == "KEEP" && p.accept("LONGTERM"):
		e = p.keepLongterm()
	case verb.Key == "KEEP":
		e = p.keepCurrent()
	case verb.Key == "COMMIT" || verb.Key == "ROLLBACK" || verb.Key == "FINISH":
		p.accept("TASK")
		option := verb.Key == "COMMIT" && p.accept("ALL") || verb.Key == "ROLLBACK" && p.accept("CONTINUE")
		e = p.replaceStatement()
		p.tellDataLayer(e, verb, verb.Key)
		p.call(e, "", "IDMS"+verb.Key, p.block(idmsBlock), flag(option))
	default:
		return false
	}
	p.expectEnd()
	p.awaitPhrases(e, onStatus)
	return true
}

// expectEnd makes sure that no word is left over, which cobc would take for
// part of the new code.
func (p *program) expectEnd() {
	if !p.endsOperands(p.at) && p.key(0) != "ERROR" && p.key(0) != "COPY" {
		p.expected("the end of the statement")
	}
}

func (p *program) bindRunUnit() *source.Edit {
	subschema := text(p.database.subschema)
	for {
		if p.accept("FOR") {
			if p.declares(p.key(0)) {
				subschema = source.Join(p.operand("a subschema name"))
			} else {
				subschema = text(p.schemaName("a subschema name", idmsSubschemaSize))
			}
		} else if t := p.peek(); p.acceptOne("DBNAME", "DBNODE", "NODENAME", "DICTNAME", "DICTNODE") != "" {
			p.operand("a name")
			p.warn(t, t.Key+" is ignored: the subschema's schema file names the database")
		} else {
			break
		}
	}
	e := p.replaceStatement()
	p.bind(e, subschema)
	return e
}

func (p *program) bind(e *source.Edit, subschema string) {
	if subschema == "" {
		p.fail(p.tokens[p.first], "there is no subschema to bind; add the entry DB subschema WITHIN schema, or BIND RUN-UNIT FOR subschema")
	}
	e.Add("MOVE", subschema, "TO", p.field("SUBSCHEMA"))
	p.call(e, "", "IDMSBIND", p.block(idmsBlock), p.field("SUBSCHEMA"))
}

func (p *program) readyArea() *source.Edit {
	var area, mode string
	if !p.accept("ALL") && p.isName() && !usageWords[p.key(0)] {
		area = p.schemaName("an area name", idmsNameSize)
	}
	if p.acceptUsageMode() || usageWords[p.key(0)] {
		sharing := p.acceptOne("PROTECTED", "EXCLUSIVE")
		if sharing == "" {
			p.accept("SHARED")
			sharing = "SHARED"
		}
		mode = sharing + " " + p.expect("RETRIEVAL", "UPDATE")
	}
	e := p.replaceStatement()
	p.call(e, "", "IDMSREADY", p.block(idmsBlock), text(area), text(mode))
	return e
}

func (p *program) acceptUsageMode() bool {
	given := p.accept("USAGE-MODE")
	if given {
		p.accept("IS")
	}
	return given
}

func (p *program) keepCurrent() *source.Edit {
	exclusive := p.accept("EXCLUSIVE")
	if !p.accept("CURRENT") {
		p.expected("CURRENT or LONGTERM")
	}
	var name string
	if p.accept("WITHIN") || p.isName() || p.key(1) == "(" && p.key(0) == "SET" {
		name, _ = p.currency()
	}
	e := p.replaceStatement()
	p.call(e, "", "IDMSKEEPCUR", p.block(idmsBlock), text(name), flag(exclusive))
	return e
}

// currency takes the name of a record, set or area, in either spelling.
func (p *program) currency() (name, kind string) {
	p.accept("WITHIN")
	kind = p.acceptOne("RECORD", "SET", "AREA")
	bracketed := p.accept("(")
	name = p.schemaName("a record, set or area name", idmsNameSize)
	if bracketed {
		p.expect(")")
	}
	return name, kind
}

// maybeBracketed takes an operand in COBOL's spelling or in the manual's.
func (p *program) maybeBracketed(what string) []source.Token {
	bracketed := p.accept("(")
	operand := p.operand(what)
	if bracketed {
		p.expect(")")
	}
	return operand
}

func (p *program) keepLongterm() *source.Edit {
	id := p.maybeBracketed("a longterm id or ALL")
	operation := p.expect("NOTIFY", "SHARE", "EXCLUSIVE", "UPGRADE", "TEST", "RELEASE")
	var name, kind, wait string
	var notification []source.Token
	switch operation {
	case "NOTIFY", "SHARE", "EXCLUSIVE":
		p.expect("CURRENT")
		name, kind = p.currency()
	case "UPGRADE":
		operation += p.expect("SHARE", "EXCLUSIVE")
		fallthrough
	case "TEST":
		if p.accept("RETURN", "NOTIFICATION") {
			p.accept("INTO")
			if notification = p.maybeBracketed("a data item"); !p.failed && !p.isField(notification) {
				p.fail(notification[0], "RETURN NOTIFICATION needs a data item")
			}
		}
	}
	if strings.HasSuffix(operation, "SHARE") || strings.HasSuffix(operation, "EXCLUSIVE") {
		wait = p.acceptOne("WAIT", "NOWAIT", "NODEADLOCK")
	}
	longid := source.Join(id)
	switch {
	case p.failed:
	case id[0].Key == "ALL" && operation != "RELEASE":
		p.fail(id[0], "KEEP LONGTERM ALL goes only with RELEASE")
	case id[0].Key == "ALL":
		longid = `"ALL"`
	case id[0].Kind == source.Literal && id[0].Value() != longid && len(id[0].Value()) > idmsNameSize:
		p.fail(id[0], "a longterm id takes up to 16 characters")
	}
	e := p.replaceStatement()
	e.Add("MOVE", source.Quote(operation), "TO", p.field("REQUEST"))
	for _, move := range [][2]string{{longid, "LONGID"}, {text(name), "CURRENT"}, {text(kind), "KIND"}, {text(wait), "WAIT"}} {
		if move[0] != "" {
			e.Add("MOVE", move[0], "TO", p.field(move[1]))
		}
	}
	p.call(e, "", "IDMSKEEP", p.block(idmsBlock), p.field("REQUEST"), source.Join(notification))
	return e
}
