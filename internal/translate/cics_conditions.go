package translate

import (
	"strconv"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/translate/source"
)

// HANDLE CONDITION takes effect when it runs, so a program keeps a table with an
// entry for each RESP value: 0 for nothing said, a label's number, or one of these.
const (
	ignored       = "-1"
	defaultAction = "-2"
)

type handlers struct {
	// used is set if the program has any HANDLE or IGNORE CONDITION.
	used bool
	// judged is set if any command leaves its conditions to the handlers.
	judged bool
	// warned is set once the user knows that they do not reach other commands.
	warned  bool
	labels  []label
	numbers map[string]int
}

type label struct {
	name  string
	given source.Token
}

func (c *command) isHandled() bool { return !c.has("RESP") && !c.has("NOHANDLE") }

func (p *program) handler(resp int) string {
	return p.field("HANDLER") + "(" + strconv.Itoa(resp) + ")"
}

// setHandlers translates HANDLE CONDITION and IGNORE CONDITION.
func (p *program) setHandlers(c *command) {
	conditions := 0
	for _, o := range c.options {
		if kind := commonOptions[o.name.Key]; kind != 0 {
			p.checkArgument(o, kind)
			continue
		}
		conditions++
		resp, action := responses[o.name.Key], defaultAction
		switch {
		case resp == 0:
			p.fail(o.name, brief(o.name.Key)+" is not a CICS condition that can be handled")
		case c.verb.Key == "IGNORE":
			p.checkArgument(o, none)
			action = ignored
		case o.argument != nil:
			action = strconv.Itoa(p.labelNumber(o.argument))
		}
		c.Add("MOVE", action, "TO", p.handler(resp))
	}
	if conditions == 0 {
		p.fail(c.verb, c.verb.Key+" CONDITION names no condition")
	}
	c.Add("INITIALIZE", p.field("RESPONSE"))
	p.fillEIB(c, map[string]string{"HANDLE": "0204", "IGNORE": "020A"}[c.verb.Key])
	p.returnResponse(c)
}

func (p *program) labelNumber(tokens []source.Token) int {
	qualified := len(tokens) == 3 && (tokens[1].Key == "OF" || tokens[1].Key == "IN")
	if tokens[0].Kind != source.Word || len(tokens) > 1 && !qualified && identifierLength(tokens) != len(tokens) {
		p.fail(tokens[0], "a handler is the name of a paragraph or a section")
	}
	// The branch is taken from elsewhere, where the bare name could mean another section's paragraph.
	name := source.Join(tokens)
	if local := tokens[0].Key + " OF " + p.section; len(tokens) == 1 && p.section != "" && p.labels[local] {
		name = local
	}
	h := &p.handlers
	if h.numbers[name] == 0 {
		if h.numbers == nil {
			h.numbers = map[string]int{}
		}
		h.labels = append(h.labels, label{name, tokens[0]})
		h.numbers[name] = len(h.labels)
	}
	return h.numbers[name]
}

// fillEIB does for a command that makes no call what the library would do.
func (p *program) fillEIB(c *command, function string) {
	c.Add(`MOVE X"`+function+`000000000000" TO`, p.block(cicsBlock)+"(28:8)")
	c.Add("MOVE", p.field("RESPONSE"), "TO", cicsBlock+"(77:8)")
}

func (p *program) returnResponse(c *command) {
	for _, o := range c.among([]string{"RESP", "RESP2"}) {
		c.Add("MOVE", p.field(o.name.Key), "TO", p.expression(o.argument))
	}
}

// respond acts on the condition that the EIB shows.
func (p *program) respond(c *command) {
	c.Add("MOVE", cicsBlock+"(77:8) TO", p.field("RESPONSE"))
	if p.returnResponse(c); !c.isHandled() {
		return
	}
	p.handlers.judged = true
	c.Add("IF", p.field("RESP"), "NOT = 0")
	c.Add("    MOVE", place(c.verb), "TO", p.field("WHERE"))
	c.Add("    PERFORM", p.prefix+"JUDGE")
	if p.handlers.used {
		c.Add("    IF", p.field("BRANCH"), "> 0 GO TO", p.prefix+"DISPATCH END-IF")
	}
	c.Add("END-IF")
}

// addPrologue puts the paragraphs that all commands share at the start of the
// procedure. Control falls through them there, which at the end would change
// what the user's last paragraph does. Handlers last for one call of a program.
func (p *program) addPrologue() {
	h := &p.handlers
	if !h.judged {
		return
	}
	e := source.After(p.tokens[p.body-1])
	if keyAt(p.tokens, p.body+1) == "SECTION" {
		e.AddHeader(p.prefix + "PROLOGUE SECTION.")
	}
	resp, branch := p.field("RESP"), p.field("BRANCH")
	e.AddHeader(p.prefix + "RESET.")
	if h.used {
		e.Add("INITIALIZE", p.field("HANDLERS"))
	}
	e.Add("MOVE 0 TO", resp, branch+".")

	e.AddHeader(p.prefix + "JUDGE.")
	e.Add("EVALUATE", resp)
	for _, condition := range codes.Conditions {
		if condition.Abend != "" {
			e.Add("WHEN", strconv.Itoa(int(condition.Resp)), "MOVE", source.Quote(condition.Abend), "TO", p.field("CODE"))
			e.Add("    MOVE", source.Quote(condition.Name), "TO", p.field("VERB"))
		}
	}
	e.Add("WHEN OTHER MOVE SPACES TO", p.field("CODE"))
	e.Add("END-EVALUATE")
	if h.used {
		e.Add("IF", resp, "> 0 MOVE", p.field("HANDLER")+"("+resp+") TO", branch, "END-IF")
		e.Add("IF", branch, "= 0 AND", p.field("CODE"), "NOT = SPACES")
		e.Add("    MOVE", p.handler(responses["ERROR"]), "TO", branch)
		e.Add("END-IF")
	}
	e.Add("IF", p.field("CODE"), "NOT = SPACES AND ("+branch, "= 0 OR", defaultAction+")")
	p.explain(e, "FUNCTION TRIM("+p.field("WHERE")+")", "FUNCTION TRIM("+p.field("VERB")+")")
	p.call(e, "    ", "CICSABEND", cicsBlock, p.field("CODE"))
	e.Add("END-IF.")

	e.AddHeader(p.prefix + "DISPATCH.")
	if len(h.labels) == 0 {
		e.Add("CONTINUE.")
		return
	}
	e.Add("GO TO")
	for _, l := range h.labels {
		e.Blame(l.given).Add("    " + l.name)
	}
	e.Add("    DEPENDING ON", branch+".")
}

// explain prints where a status went unhandled, and the library's account of it.
func (p *program) explain(e *source.Edit, where, status string) {
	p.call(e, "    ", "LLMESSAGE", p.field("MESSAGE"))
	e.Add(`    DISPLAY "legacylock: "`, where, `": "`, status, `" is not handled: "`, "FUNCTION TRIM("+p.field("MESSAGE")+") UPON SYSERR END-DISPLAY")
}
