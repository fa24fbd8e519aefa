package translate

import (
	"strconv"

	"github.com/legacylock/legacylock/codes"
)

// delayUnits gives each unit's limit when it stands alone and when it is among
// others, and the RESP2 of the INVREQ for a value past that.
var delayUnits = []struct {
	name                string
	alone, among, resp2 int
}{
	{"HOURS", 99, 99, 4},
	{"MINUTES", 5999, 59, 5},
	{"SECONDS", 359999, 59, 6},
	{"MILLISECS", 359999999, 999, 22},
}

// delay needs no call of the library: GnuCOBOL can sleep.
func (p *program) delay(c *command) {
	units := c.among([]string{"HOURS", "MINUTES", "SECONDS", "MILLISECS"})
	if inUnits := c.has("FOR") || c.has("UNTIL"); inUnits && len(units) == 0 {
		p.fail(c.verb, "DELAY FOR and DELAY UNTIL need HOURS, MINUTES, SECONDS or MILLISECS")
	} else if !inUnits && len(units) > 0 {
		p.fail(units[0].name, units[0].name.Key+" needs FOR or UNTIL")
	}
	hours, minutes, seconds, sleep := p.field("HOURS"), p.field("MINUTES"), p.field("SECONDS"), p.field("SLEEP")
	c.Add("INITIALIZE", p.field("DELAY"), p.field("RESPONSE"))
	for _, o := range units {
		c.Add("COMPUTE", p.field(o.name.Key), "=", p.expression(o.argument))
	}
	// One operation to a statement: under -std=ibm, cobc cuts intermediate results short.
	for _, hhmmss := range c.among([]string{"INTERVAL", "TIME"}) {
		c.Add("COMPUTE", seconds, "=", p.expression(hhmmss.argument))
		c.Add("DIVIDE", seconds, "BY 10000 GIVING", hours, "REMAINDER", sleep)
		c.Add("DIVIDE", sleep, "BY 100 GIVING", minutes, "REMAINDER", seconds)
	}
	total := func(into, hours, minutes, seconds string) {
		c.Add("MULTIPLY", hours, "BY 60 GIVING", into, "ADD", minutes, "TO", into)
		c.Add("MULTIPLY 60 BY", into, "ADD", seconds, "TO", into, "MULTIPLY 1000 BY", into)
	}
	total(sleep, hours, minutes, seconds)
	c.Add("ADD", p.field("MILLISECS"), "TO", sleep)
	untilTime := c.has("TIME") || c.has("UNTIL")
	if untilTime {
		// A time up to six hours past has expired. An earlier one is tomorrow's.
		inHours := func(n int) string { return strconv.Itoa(n * 3_600_000) }
		c.Add("ACCEPT", p.field("NOW"), "FROM TIME")
		total(p.field("CLOCK"), p.field("HH"), p.field("MM"), p.field("SS"))
		c.Add("SUBTRACT", p.field("CLOCK"), "FROM", sleep)
		c.Add("IF", sleep, "<", inHours(-6), "ADD", inHours(24), "TO", sleep, "END-IF")
		c.Add("IF", sleep, ">", inHours(18), "AND", hours, "< 24 MOVE -1 TO", sleep, "END-IF")
	}
	c.Add("EVALUATE TRUE")
	for _, unit := range delayUnits {
		limit := unit.among
		if len(units) == 1 {
			limit = unit.alone
		}
		if len(units) == 0 || c.has(unit.name) {
			c.Add("WHEN", p.field(unit.name), "< 0 OR >", strconv.Itoa(limit))
			c.Add("    MOVE", strconv.Itoa(int(codes.Invreq)), "TO", p.field("RESP"), "MOVE", strconv.Itoa(unit.resp2), "TO", p.field("RESP2"))
		}
	}
	if untilTime {
		c.Add("WHEN", sleep, "< 0 MOVE", strconv.Itoa(responses["EXPIRED"]), "TO", p.field("RESP"))
	}
	c.Add("WHEN OTHER MULTIPLY 1000000 BY", sleep)
	p.call(c.Edit, "    ", "CBL_GC_NANOSLEEP", sleep)
	c.Add("END-EVALUATE")
	p.fillEIB(c, "1004")
	p.respond(c)
}
