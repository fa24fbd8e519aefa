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
	for _, hhmmss := range c.among([]string{"INTERVAL", "TIME"}) {
		c.Add("COMPUTE", sleep, "=", p.expression(hhmmss.argument))
		c.Add("COMPUTE", hours, "=", sleep, "/ 10000")
		c.Add("COMPUTE", minutes, "=", sleep, "/ 100 -", hours, "* 100")
		c.Add("COMPUTE", seconds, "=", sleep, "-", hours, "* 10000 -", minutes, "* 100")
	}
	c.Add("COMPUTE", sleep, "= ((("+hours, "* 60 +", minutes+") * 60 +", seconds+") * 1000 +", p.field("MILLISECS")+") * 1000000")
	untilTime := c.has("TIME") || c.has("UNTIL")
	if untilTime {
		// A time up to six hours past has expired. An earlier one is tomorrow's.
		const second, hour = "1000000000", "3600000000000"
		c.Add("ACCEPT", p.field("NOW"), "FROM TIME")
		c.Add("COMPUTE", sleep, "=", sleep, "- (("+p.field("HH"), "* 60 +", p.field("MM")+") * 60 +", p.field("SS")+") *", second)
		c.Add("IF", sleep, "< -6 *", hour, "COMPUTE", sleep, "=", sleep, "+ 24 *", hour, "END-IF")
		c.Add("IF", sleep, "> 18 *", hour, "AND", hours, "< 24 MOVE -1 TO", sleep, "END-IF")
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
	c.Add("WHEN OTHER")
	p.call(c.Edit, "    ", "CBL_GC_NANOSLEEP", sleep)
	c.Add("END-EVALUATE")
	p.fillEIB(c, "1004")
	p.respond(c)
}
