package translate

import (
	"slices"

	"github.com/legacylock/legacylock/internal/translate/source"
)

// A translated statement with phrases becomes an EVALUATE, a WHEN for each
// phrase. The phrases need no terminator in the source, so to end the EVALUATE
// in the right place the walk follows COBOL's rule: a phrase or terminator
// belongs to the nearest statement that can take it, and ends all inside that.

// phrase is a set of the phrases that a statement can still take.
type phrase uint16

const (
	atEnd phrase = 1 << iota
	onError
	onStatus // IDMS's ON condition-name
	invalidKey
	sizeError
	onException
	endOfPage
	elsePhrase
	// The NOT form of each phrase above is that phrase shifted by this much.
	notShift = iota
	// WHEN may come any number of times, and has no NOT form, which leaves it a bit.
	whenPhrase = elsePhrase << notShift
)

func withNot(p phrase) phrase { return p | p<<notShift }

var phrasesOf = map[string]phrase{
	"IF": elsePhrase, "EVALUATE": whenPhrase, "SEARCH": whenPhrase | atEnd,
	"READ": withNot(atEnd | invalidKey), "RETURN": withNot(atEnd), "WRITE": withNot(invalidKey | endOfPage),
	"REWRITE": withNot(invalidKey), "DELETE": withNot(invalidKey), "START": withNot(invalidKey),
	"ADD": withNot(sizeError), "SUBTRACT": withNot(sizeError), "MULTIPLY": withNot(sizeError),
	"DIVIDE": withNot(sizeError), "COMPUTE": withNot(sizeError),
	"CALL": withNot(onException), "ACCEPT": withNot(onException), "DISPLAY": withNot(onException),
	"STRING": withNot(onException), "UNSTRING": withNot(onException), "XML": withNot(onException), "JSON": withNot(onException),
}

// scope is a statement that has not ended.
type scope struct {
	verb  string
	first int // the index of the verb
	takes phrase
	// hasBody is set once other statements can be inside this one.
	hasBody     bool
	inCondition bool
	// translated is set for a database statement that has become a call.
	translated *outcome
	// retest holds the calls that a loop's condition needs before each turn.
	retest []tenancyTest
	tests  *source.Edit
}

// deepestScope bounds the search for a phrase's statement.
const deepestScope = 500

func (p *program) innermost() *scope { return &p.scopes[len(p.scopes)-1] }

func (p *program) push(s scope) {
	if len(p.scopes) == deepestScope {
		p.fail(p.tokens[p.first], "statements are nested more than 500 deep; end some with END-IF or a full stop")
		p.scopes = nil
	}
	s.first = p.first
	p.scopes = append(p.scopes, s)
}

// openStatement takes the verb of a statement that is not translated.
func (p *program) openStatement() {
	s := scope{verb: p.key(0), takes: phrasesOf[p.key(0)]}
	if p.isDatabaseVerb(p.at) && !cobolVerbs[s.verb] {
		p.leaveDatabaseVerb(&s)
	} else {
		p.next()
	}
	switch s.verb {
	case "IF", "EVALUATE", "SEARCH":
		s.hasBody, s.inCondition = true, true
	case "PERFORM":
		s.hasBody, s.inCondition = p.isInlinePerform(), true
	case "EXIT":
		if p.accept("PERFORM", "CYCLE") {
			p.retestBeforeCycle()
		}
		p.accept("PERFORM")
	}
	p.push(s)
}

func (p *program) isInlinePerform() bool {
	switch p.key(0) {
	case "UNTIL", "VARYING", "WITH", "TEST", "FOREVER", "FUNCTION", "LENGTH":
		return true
	}
	return p.endsOperands(p.at) || p.key(max(1, identifierLength(p.rest()))) == "TIMES"
}

// closePlainStatement is called at a verb, which ends the statement before it
// unless it begins that statement's body.
func (p *program) closePlainStatement() {
	if len(p.scopes) > 0 && !p.innermost().hasBody {
		p.closeScopes(len(p.scopes) - 1)
	}
	if len(p.scopes) > 0 {
		p.innermost().inCondition = false
	}
}

// closeScopes ends all statements but the outermost depth, before the token
// that the walk is at.
func (p *program) closeScopes(depth int) {
	closing := p.scopes[depth:]
	p.scopes = p.scopes[:depth]
	if outermost := slices.IndexFunc(closing, scope.hasNewCode); outermost >= 0 {
		p.endExplicitly(closing[outermost:])
	}
}

// hasNewCode reports whether the translator adds code at the statement's end.
func (s scope) hasNewCode() bool { return s.translated != nil || s.retest != nil }

// endExplicitly spells out the ends of statements, the user's too, which would
// otherwise take the code that follows for their own.
func (p *program) endExplicitly(closing []scope) {
	for _, s := range slices.Backward(closing) {
		switch {
		case s.translated != nil:
			p.closeOutcome(s.translated)
		case s.retest != nil:
			p.closeLoop(s)
		case s.hasBody && cobolVerbs[s.verb]:
			p.afterLastToken().Add("END-" + s.verb)
		}
	}
}

func (p *program) afterLastToken() *source.Edit { return source.After(p.tokens[p.first-1]) }

func (p *program) nearest(matches func(*scope) bool) int {
	for i := len(p.scopes) - 1; i >= 0; i-- {
		if matches(&p.scopes[i]) {
			return i
		}
	}
	return -1
}

// enter ends all statements inside the one at depth.
func (p *program) enter(depth int) *scope {
	s := &p.scopes[depth]
	if s.translated != nil && s.translated.bodyStart == p.first {
		p.expectedStatement()
	}
	if s.hasNewCode() {
		p.endExplicitly(p.scopes[depth+1:])
		p.scopes = p.scopes[:depth+1]
	}
	p.closeScopes(depth + 1)
	return s
}

// followPhrase takes a phrase or a scope terminator, if one comes next.
func (p *program) followPhrase() {
	if verb, isTerminator := p.terminated(p.key(0)); isTerminator {
		if depth := p.nearest(func(s *scope) bool { return s.verb == verb && (s.hasBody || verb != "PERFORM") }); depth >= 0 {
			s := p.enter(depth)
			if p.next(); s.translated != nil {
				p.replaceStatement()
			}
			if !s.hasNewCode() {
				p.scopes = p.scopes[:depth]
			}
			p.closeScopes(depth)
		}
		return
	}
	kind := p.phrase()
	depth := p.nearest(func(s *scope) bool { return s.takes&kind != 0 })
	if depth < 0 {
		p.at = p.first
		return
	}
	s := p.enter(depth)
	if kind != whenPhrase && kind != onStatus {
		s.takes &^= kind
	}
	if s.hasBody, s.inCondition = true, kind == whenPhrase; s.translated != nil {
		p.translatePhrase(s, kind)
	}
}

// phrase takes the words that begin a phrase. It returns 0 if there are none.
func (p *program) phrase() (kind phrase) {
	switch {
	case p.accept("ELSE"):
		return elsePhrase
	case p.accept("WHEN"):
		return whenPhrase
	}
	negated := p.accept("NOT")
	lead := p.acceptOne("AT", "ON")
	switch {
	case p.accept("END"):
		kind = atEnd
	case p.accept("SIZE", "ERROR"):
		kind = sizeError
	case p.accept("ERROR"):
		kind = onError
	case p.accept("INVALID"):
		kind = invalidKey
	case p.acceptOne("EXCEPTION", "OVERFLOW") != "":
		kind = onException
	case p.acceptOne("END-OF-PAGE", "EOP") != "":
		kind = endOfPage
	case lead == "ON" && !negated && p.key(-2) != "DEPENDING" && p.key(-2) != "TO" && len(p.scopes) > 0 && !takesOn[p.innermost().verb]:
		return onStatus
	}
	if negated {
		return kind << notShift
	}
	return kind
}

// takesOn lists the COBOL verbs that have an ON of their own, other than a phrase's,
// DEPENDING ON and SET's TO ON.
var takesOn = wordSet("SORT MERGE")
