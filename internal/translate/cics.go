package translate

import (
	"slices"
	"strings"

	"github.com/legacylock/legacylock/internal/translate/source"
)

type option struct {
	name source.Token
	// argument is nil if the option has no brackets.
	argument []source.Token
}

type command struct {
	*source.Edit
	verb    source.Token
	options []option
}

func (c *command) find(name string) *option {
	if n := slices.IndexFunc(c.options, func(o option) bool { return o.name.Key == name }); n >= 0 {
		return &c.options[n]
	}
	return nil
}

func (c *command) has(name string) bool { return c.find(name) != nil }

func (c *command) argument(name string) []source.Token {
	if o := c.find(name); o != nil {
		return o.argument
	}
	return nil
}

// cicsCommand takes all from EXEC to END-EXEC.
func (p *program) cicsCommand() {
	c := p.readCommand()
	if p.failed {
		return
	}
	verb := c.verb.Key
	if (verb == "HANDLE" || verb == "IGNORE") && len(c.options) > 0 && c.options[0].name.Key == "CONDITION" {
		c.Edit, c.options = p.replaceStatement(), c.options[1:]
		p.setHandlers(c)
		return
	}
	rule, known := commandRules[verb]
	if !known {
		p.leaveCommand(c, brief(verb))
		return
	}
	for _, o := range c.options {
		if kind := rule.argumentOf(o.name.Key); kind == foreign || kind == 0 && rule.open {
			p.leaveCommand(c, verb+" with "+brief(o.name.Key))
			return
		}
	}
	if p.checkOptions(c, &rule); !p.failed {
		c.Edit = p.replaceStatement()
		rule.translate(p, c)
	}
}

// leaveCommand also warns, once, that the next precompiler never sees the program's handlers.
func (p *program) leaveCommand(c *command, what string) {
	p.leave("EXEC CICS " + what)
	if h := &p.handlers; h.used && c.isHandled() && !h.warned {
		h.warned = true
		p.warn(c.verb, "HANDLE and IGNORE CONDITION do not reach this command, or any other that is not translated; give each RESP, and test that")
	}
}

func (p *program) readCommand() *command {
	const mostOptions = 200
	p.at += 2
	var options []option
	for !p.failed && !p.accept("END-EXEC") {
		switch t := p.peek(); {
		case t.Kind == source.End, t.Kind == source.Period, p.isExec(), len(options) == mostOptions:
			p.fail(p.tokens[p.first], "EXEC CICS has no END-EXEC; in fixed format, check that it ends by column 72")
		case t.Kind != source.Word && p.endsSoon(mostOptions):
			p.expected("an option")
		default:
			o := option{name: p.next()}
			if p.key(0) == "(" {
				o.argument = p.bracketed()
			}
			options = append(options, o)
		}
	}
	switch {
	case p.failed:
		return nil
	case len(options) == 0:
		p.fail(p.tokens[p.first], "EXEC CICS has no command")
		return nil
	case options[0].argument != nil && commandRules[options[0].name.Key].translate != nil:
		p.fail(options[0].name, options[0].name.Key+" takes no value in brackets")
	}
	return &command{verb: options[0].name, options: options[1:]}
}

// endsSoon reports whether the command has its END-EXEC. If not, that is the
// fault, rather than whatever the next statement holds.
func (p *program) endsSoon(within int) bool {
	for i := range within {
		if key := p.key(i); key == "END-EXEC" || key == "." || key == "EXEC" {
			return key == "END-EXEC"
		}
	}
	return false
}

func (r *commandRule) argumentOf(name string) argument {
	return max(r.options[name], commonOptions[name])
}

func (p *program) checkOptions(c *command, rule *commandRule) {
	for i, o := range c.options {
		if name := o.name.Key; rule.argumentOf(name) == 0 {
			p.fail(o.name, c.verb.Key+" has no option "+brief(name))
		} else if c.find(name) != &c.options[i] {
			p.fail(o.name, name+" is given twice")
		} else {
			p.checkArgument(o, rule.argumentOf(name))
		}
	}
	for _, group := range rule.exclusive {
		if given := c.among(group); len(given) > 1 {
			p.fail(given[1].name, given[0].name.Key+" and "+given[1].name.Key+" cannot both be given")
		}
	}
	for _, group := range rule.required {
		if len(c.among(group)) == 0 {
			p.fail(c.verb, c.verb.Key+" needs "+oneOf(group))
		}
	}
}

func (c *command) among(names []string) (given []option) {
	for _, o := range c.options {
		if slices.Contains(names, o.name.Key) {
			given = append(given, o)
		}
	}
	return given
}

func (p *program) checkArgument(o option, kind argument) {
	name, item := o.name.Key, o.argument
	if kind == pointer && keyAt(item, 0) == "ADDRESS" && keyAt(item, 1) == "OF" {
		item = item[2:]
	}
	switch {
	case kind == none && o.argument != nil:
		p.fail(o.name, name+" takes no value in brackets")
	case kind != none && o.argument == nil:
		p.fail(o.name, name+" needs a value in brackets")
	case (kind == dataArea || kind == pointer) && !p.isField(item):
		p.fail(o.argument[0], name+" receives a result, so it needs a data item")
	}
}

// expression returns an argument's text, with numbers for DFHRESP and DFHVALUE.
func (p *program) expression(tokens []source.Token) string {
	var parts []string
	from := 0
	for i := 0; i < len(tokens); i++ {
		if isBuiltin(tokens[i:]) {
			number, known := p.builtin(tokens[i:])
			if !known {
				p.fail(tokens[i], "this command takes only DFHVALUE(UOW), DFHVALUE(LUW) or DFHVALUE(TASK)")
			}
			parts, from = append(parts, source.Join(tokens[from:i]), number), min(i+builtinLength, len(tokens))
			i = from - 1
		}
	}
	return strings.TrimSpace(strings.Join(append(parts, source.Join(tokens[from:])), " "))
}

// number returns a numeric argument as a parameter: the user's own item, which
// may receive a result, or else a work field that holds the value.
func (p *program) number(e *source.Edit, tokens []source.Token, field string) string {
	switch {
	case tokens == nil:
		return ""
	case p.isField(tokens):
		return p.expression(tokens)
	case tokens[0].Kind == source.Literal:
		p.fail(tokens[0], brief(tokens[0].Text())+" is not a number")
	}
	e.Add("COMPUTE", p.field(field), "=", p.expression(tokens))
	return p.field(field)
}

// item returns an argument that must be one parameter.
func (p *program) item(c *command, name string) string {
	tokens := c.argument(name)
	if rest := tokens[1:]; tokens[0].Key == "FUNCTION" && identifierLength(rest) == len(rest) {
		return p.expression(tokens)
	}
	if identifierLength(tokens) != len(tokens) && (len(tokens) > 1 || tokens[0].Kind != source.Literal) {
		p.fail(tokens[0], name+" needs one data item or a literal in quotes")
	}
	return p.expression(tokens)
}
