package translate

import (
	"strconv"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/translate/source"
)

// outcome is the code that follows a database call and acts on its status.
type outcome struct {
	call *source.Edit
	verb source.Token
	// given is the phrases that have been seen, and bodyStart the index of the
	// token after the latest.
	given     phrase
	bodyStart int
	onError   *source.Edit
}

// awaitPhrases leaves a translated statement open for its phrases.
func (p *program) awaitPhrases(call *source.Edit, takes phrase) {
	verb := p.tokens[p.first]
	p.push(scope{verb: verb.Key, takes: takes, translated: &outcome{call: call, verb: verb}})
}

func (p *program) expectedStatement() {
	p.fail(p.tokens[p.first-1], "a statement must follow "+p.tokens[p.first-1].Key)
}

func (p *program) translatePhrase(s *scope, kind phrase) {
	o := s.translated
	if o.given == 0 {
		o.call.Add("EVALUATE TRUE")
	}
	var condition string
	switch kind {
	case onStatus:
		condition = source.Join(p.operand("a condition name"))
	case atEnd:
		condition = p.conditionIs(codes.DBMSEnd)
		s.takes |= atEnd << notShift &^ o.given
		if o.onError != nil {
			o.onError.Add("    AND NOT", condition)
		}
	case onError:
		condition = "NOT " + p.conditionIs(codes.DBMSSuccess)
	default:
		condition = p.conditionIs(codes.DBMSSuccess)
		if o.given>>notShift != 0 {
			p.fail(p.tokens[p.first], "a statement takes NOT AT END or NOT ON ERROR, but not both")
		}
	}
	e := p.replaceStatement()
	if e.Add("WHEN", condition); kind == onError {
		o.onError = e
	}
	o.given, o.bodyStart = o.given|kind, p.at
}

func (p *program) conditionIs(condition codes.DBMS) string {
	return p.field("CONDITION") + " = " + strconv.Itoa(int(condition))
}

// closeOutcome adds what happens when none of a statement's phrases applies.
func (p *program) closeOutcome(o *outcome) {
	e, autostatus := o.call, p.dialect == IDMS && p.database.autostatus && !p.inStatusRoutine()
	unhandled := p.dialect == CODASYL && o.onError == nil && p.actsOnExceptions()
	if o.given == 0 {
		if autostatus {
			e.Add("PERFORM IDMS-STATUS")
		} else if unhandled {
			e.Add("IF NOT", p.conditionIs(codes.DBMSSuccess))
			p.raiseException(e, o.verb)
			e.Add("END-IF")
		}
		return
	}
	if o.bodyStart == p.first {
		p.expectedStatement()
	}
	if e = p.afterLastToken().Blame(o.verb); autostatus {
		e.Add("WHEN OTHER PERFORM IDMS-STATUS")
	} else if unhandled {
		e.Add("WHEN NOT", p.conditionIs(codes.DBMSSuccess))
		p.raiseException(e, o.verb)
	}
	e.Add("END-EVALUATE")
}
