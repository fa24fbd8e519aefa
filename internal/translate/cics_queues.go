package translate

import "github.com/legacylock/legacylock/internal/translate/source"

// queue returns the field that holds the queue's name. As in CICS, QUEUE reads
// 8 bytes of a longer item.
func (p *program) queue(c *command) string {
	if c.has("QNAME") {
		c.Add("MOVE", p.sized(c, "QNAME", 16, ""), "TO", p.field("QNAME"))
		return p.field("QNAME")
	}
	c.Add("MOVE", p.sized(c, "QUEUE", 8, "; QNAME takes 16"), "TO", p.field("QUEUE"))
	return p.field("QUEUE")
}

// lengthOf returns the LENGTH option, which for a queue defaults to the item's.
func (p *program) lengthOf(c *command, item string) string {
	if c.has("LENGTH") {
		return p.number(c.Edit, c.argument("LENGTH"), "LENGTH")
	}
	c.Add("MOVE FUNCTION BYTE-LENGTH(", item, ") TO", p.field("LENGTH"))
	return p.field("LENGTH")
}

func (p *program) writeQueue(c *command) {
	item := c.argument("ITEM")
	if c.has("REWRITE") && item == nil {
		p.fail(c.find("REWRITE").name, "REWRITE needs ITEM")
	} else if item == nil {
		item = c.argument("NUMITEMS")
	}
	from := p.item(c, "FROM")
	p.call(c.Edit, "", "CICSWRITEQ", p.block(cicsBlock), p.queue(c), from, p.lengthOf(c, from), p.number(c.Edit, item, "ITEM"), flag(c.has("REWRITE")))
	p.respond(c)
}

func (p *program) readQueue(c *command) {
	into, length := p.expression(c.argument("INTO")), ""
	if c.has("SET") {
		// The item stays in the buffer until the next READQ with SET, and LENGTH is only a result.
		into = p.field("BUFFER")
		length = p.field("LENGTH")
		c.Add("MOVE LENGTH OF", into, "TO", length)
	} else {
		length = p.lengthOf(c, into)
	}
	p.call(c.Edit, "", "CICSREADQ", p.block(cicsBlock), p.queue(c), into, length,
		p.number(c.Edit, c.argument("ITEM"), "ITEM"), source.Join(c.argument("NUMITEMS")))
	if c.has("SET") {
		c.Add("IF", cicsBlock+"(77:4) = LOW-VALUES")
		c.Add("    SET", p.expression(c.argument("SET")), "TO ADDRESS OF", into)
		if o := c.find("LENGTH"); o != nil {
			p.checkArgument(*o, dataArea)
			c.Add("    MOVE", length, "TO", p.expression(o.argument))
		}
		c.Add("END-IF")
	}
	p.respond(c)
}

func (p *program) deleteQueue(c *command) {
	p.call(c.Edit, "", "CICSDELETEQ", p.block(cicsBlock), p.queue(c))
	p.respond(c)
}
