package translate

import (
	"fmt"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/translate/source"
)

// A condition cannot hold a CALL. So each OWNER, MEMBER or TENANT test becomes a
// flag, which a call sets before the statement, and in a loop after each turn.

type tenancyTest struct{ set, role, flag string }

// mostLoopTests bounds the code that is repeated at each way back to a loop's condition.
const mostLoopTests = 16

var (
	tenancyRoles = wordSet("OWNER MEMBER TENANT")
	// conditionWords may come before a role without being its set.
	conditionWords = wordSet("NOT AND OR IS UNTIL WHEN ALSO TRUE FALSE")
)

// tenancyCondition translates set [IS] [NOT] role, if it comes next.
func (p *program) tenancyCondition() bool {
	if len(p.scopes) == 0 || !p.innermost().inCondition {
		return false
	}
	var test tenancyTest
	negated := false
	if !tenancyRoles[p.key(0)] && !conditionWords[p.key(0)] && p.isName() {
		test.set = p.next().Key
		p.accept("IS")
		negated = p.accept("NOT")
	}
	if !tenancyRoles[p.key(0)] || p.isOwnName(p.at) {
		p.at = p.first
		return false
	}
	if test.set == "" {
		p.leave("the " + p.next().Key + " condition with no set name")
		return true
	}
	p.database.tests++
	test.role, test.flag = p.next().Key, fmt.Sprintf("%sTEST(%d)", p.prefix, p.database.tests)
	if len(test.set) > codasylNameSize {
		p.fail(p.tokens[p.first], brief(test.set)+" is longer than the 31 characters of a set name")
	}
	result := `"Y"`
	if negated {
		result = `"N"`
	}
	p.replaceStatement().InPlace(test.flag + " = " + result)

	s := p.innermost()
	if len(s.retest) == mostLoopTests {
		p.fail(p.tokens[p.first], "a PERFORM takes up to 16 OWNER, MEMBER and TENANT conditions; test the rest in an IF")
		return true
	}
	if s.tests == nil {
		s.tests = source.Before(p.tokens[s.first])
	}
	if p.callTenant(s.tests, test); s.verb == "PERFORM" {
		s.retest = append(s.retest, test)
	}
	return true
}

// callTenant sets a test's flag. A test that succeeds leaves DB-CONDITION as it
// was, since the same condition may look at it. One that fails is false.
func (p *program) callTenant(e *source.Edit, test tenancyTest) {
	condition := p.block(codasylBlock) + "(1:4)"
	e.Add("MOVE", condition, "TO", p.field("EARLIER"))
	e.Add(`MOVE "N" TO`, test.flag)
	p.callDBMS(e, "DBMSTENANT", source.Quote(test.set), source.Quote(test.role), test.flag)
	e.Add("IF", p.conditionIs(codes.DBMSSuccess), "MOVE", p.field("EARLIER"), "TO", condition, "END-IF")
}

// closeLoop repeats a PERFORM's tests at the end of its body. One that names a
// paragraph becomes an inline PERFORM of that paragraph, to have a body.
func (p *program) closeLoop(s scope) {
	e := p.afterLastToken()
	if !s.hasBody {
		from, to := s.first+1, s.first+1
		for to < p.first && !loopWords[p.tokens[to].Key] {
			to++
		}
		if to == from || to == p.first {
			p.fail(p.tokens[s.first], "PERFORM needs UNTIL before its condition")
			return
		}
		p.replace(from, to)
		e.Add("PERFORM", source.Join(p.tokens[from:to]))
	}
	for _, test := range s.retest {
		p.callTenant(e, test)
	}
	if !s.hasBody {
		e.Add("END-PERFORM")
	}
}

var loopWords = wordSet("WITH TEST UNTIL VARYING")

// retestBeforeCycle serves EXIT PERFORM CYCLE, which skips the end of the body.
func (p *program) retestBeforeCycle() {
	if loop := p.nearest(func(s *scope) bool { return s.verb == "PERFORM" }); loop >= 0 {
		for _, test := range p.scopes[loop].retest {
			p.callTenant(source.Before(p.tokens[p.first]), test)
		}
	}
}
