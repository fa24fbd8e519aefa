package translate

import (
	"strconv"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/translate/source"
)

func (p *program) enqOrDeq(c *command) {
	length := p.number(c.Edit, c.argument("LENGTH"), "LENGTH")
	lifetime := p.number(c.Edit, c.argument("MAXLIFETIME"), "LIFETIME")
	if c.has("TASK") {
		lifetime = p.field("LIFETIME")
		c.Add("MOVE", strconv.Itoa(codes.LifetimeTask), "TO", lifetime)
	}
	nosuspend := flag(c.has("NOSUSPEND"))
	if c.verb.Key == "ENQ" && nosuspend == "" && p.handlers.used && c.isHandled() {
		nosuspend = p.field("FLAG")
		c.Add(`MOVE "N" TO`, nosuspend)
		c.Add("IF", p.handler(int(codes.EnqBusy)), `> 0 MOVE "Y" TO`, nosuspend, "END-IF")
	}
	if c.verb.Key == "ENQ" && length == "" {
		p.warnOfPrivateAddress(c.argument("RESOURCE"))
	}
	p.call(c.Edit, "", "CICS"+c.verb.Key, p.block(cicsBlock), p.item(c, "RESOURCE"), length, lifetime, nosuspend)
	p.respond(c)
}

// warnOfPrivateAddress looks at an ENQ with no LENGTH, which locks an address.
func (p *program) warnOfPrivateAddress(resource []source.Token) {
	// The last qualifier is the least likely to be declared twice.
	name := 0
	for keyAt(resource, name+1) == "OF" || keyAt(resource, name+1) == "IN" {
		name += 2
	}
	item, _ := p.lookUp(keyAt(resource, name))
	where := "in " + item.section
	if resource[0].Kind == source.Literal {
		where = "a literal"
	} else if item.isBased || item.section != "WORKING-STORAGE" && item.section != "LOCAL-STORAGE" {
		return
	}
	p.warn(resource[0], "ENQ without LENGTH locks the address of "+brief(resource[0].Text())+", which is "+where+
		", so it locks nobody out; add LENGTH to lock the name")
}

// warnOfImpliedParameters looks at a CALL that counts on CICS's own translator,
// which adds two parameters to every program. Without them the rest would shift.
func (p *program) warnOfImpliedParameters() {
	if !p.declares(cicsBlock) {
		p.warn(p.peek(), "DFHEIBLK and DFHCOMMAREA are not added to the called program's PROCEDURE DIVISION USING; name them there, or take them out of this CALL")
	}
}

func (p *program) syncpoint(c *command) {
	verb := "SYNCPOINT"
	if c.has("ROLLBACK") {
		verb = "ROLLBACK"
	}
	p.tellDataLayer(c.Edit, c.verb, verb)
	p.call(c.Edit, "", "CICSSYNC", p.block(cicsBlock), flag(c.has("ROLLBACK")))
	p.respond(c)
}

func (p *program) addressCWA(c *command) {
	c.Add("SET", p.field("POINTER"), "TO NULL")
	p.call(c.Edit, "", "CICSCWA", p.block(cicsBlock), p.field("POINTER"))
	c.Add("SET", p.expression(c.argument("CWA")), "TO", p.field("POINTER"))
	p.respond(c)
}

func (p *program) abend(c *command) {
	code := "SPACES"
	if c.has("ABCODE") {
		code = p.sized(c, "ABCODE", 4, "")
	}
	c.Add("MOVE", code, "TO", p.field("CODE"))
	p.call(c.Edit, "", "CICSABEND", p.block(cicsBlock), p.field("CODE"))
}

// returnToCaller frees nothing: the locks are the task's, and go when the run unit ends.
func (p *program) returnToCaller(c *command) {
	p.block(cicsBlock)
	c.Add("GOBACK")
}

// sized is item for an option of which CICS reads size bytes.
func (p *program) sized(c *command, name string, size int, advice string) string {
	if t := c.argument(name)[0]; t.Kind == source.Literal && t.Value() != t.Text() && len(t.Value()) > size {
		p.fail(t, name+" takes up to "+strconv.Itoa(size)+" characters"+advice)
	}
	return p.item(c, name)
}
