package translate

import (
	"strings"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/translate/source"
)

// useProcedure is a section with USE FOR DB-EXCEPTION.
type useProcedure struct {
	section string
	// conditions is empty for the procedure that takes all the others.
	conditions []codes.DBMS
}

// useForException removes a USE FOR DB-EXCEPTION sentence. Its section stays,
// and the statements that fail perform it.
func (p *program) useForException() bool {
	if !p.accept("USE", "FOR", "DB-EXCEPTION") && !p.accept("USE", "GLOBAL", "FOR", "DB-EXCEPTION") {
		return false
	}
	if !p.inDeclaratives || p.section == "" {
		p.fail(p.tokens[p.first], "USE FOR DB-EXCEPTION belongs at the start of a section in DECLARATIVES")
	}
	use, named := useProcedure{section: p.section}, false
	for p.accept("ON"); strings.HasPrefix(p.key(0), "DBM$_"); named = true {
		// The library never gives the conditions that it has no name for.
		if condition, known := dbmsConditions[p.next().Key]; known {
			use.conditions = append(use.conditions, condition)
		}
	}
	if other := p.accept("OTHER"); other || !named {
		use.conditions = nil
		p.database.uses = append(p.database.uses, use)
	} else if use.conditions != nil {
		p.database.uses = append(p.database.uses, use)
	}
	if !p.accept(".") {
		p.expected("a DBM$_ condition, OTHER or a full stop")
	}
	p.replaceStatement()
	return true
}

var dbmsConditions = func() map[string]codes.DBMS {
	conditions := map[string]codes.DBMS{}
	for _, set := range codes.Sets() {
		for _, s := range set.Statuses {
			if set.Name == "dbms" {
				conditions["DBM$_"+strings.ReplaceAll(s.Name, "-", "_")] = codes.DBMS(s.Value)
			}
		}
	}
	return conditions
}()

// useProcedures returns none inside DECLARATIVES, where one could perform itself for ever.
func (p *program) useProcedures() []useProcedure {
	if p.inDeclaratives {
		return nil
	}
	return p.database.uses
}

// actsOnExceptions reports whether a failure with no phrase needs any code.
func (p *program) actsOnExceptions() bool {
	return len(p.useProcedures()) > 0 || !p.database.readsCondition
}

// raiseException performs the USE procedure for a failure. With none, the run
// unit ends, as on VMS: it must not go on without the lock that it asked for.
// A program that polls DB-CONDITION is left to see the failure there.
func (p *program) raiseException(e *source.Edit, verb source.Token) {
	fallback, branches := "", 0
	for _, use := range p.useProcedures() {
		if use.conditions == nil {
			fallback = use.section
			continue
		}
		var tests []string
		for _, condition := range use.conditions {
			tests = append(tests, p.conditionIs(condition))
		}
		e.Add("    IF", strings.Join(tests, " OR "), "PERFORM", use.section, "ELSE")
		branches++
	}
	switch {
	case fallback != "":
		e.Add("    PERFORM", fallback)
	case p.database.readsCondition:
		e.Add("    CONTINUE")
	default:
		p.explain(e, place(verb), source.Quote("the failure of "+verb.Key))
		p.call(e, "    ", "CICSABEND", p.field("EIB"), source.Quote(codes.AbendDBMSException))
	}
	for range branches {
		e.Add("    END-IF")
	}
}

// pollsCondition reports whether the program looks at DB-CONDITION in its main
// line. An error handler that looks at it says nothing of the statements that
// have no handler, so DECLARATIVES, ON ERROR phrases, and the paragraphs and
// sections that only they name do not count.
func (p *program) pollsCondition() bool {
	type place struct{ section, paragraph string }
	var here place
	var inDeclaratives, inPhrase bool
	readers, namedByHandler, namedElsewhere := map[place]bool{}, map[string]bool{}, map[string]bool{}
	for i := p.body; i < p.end; i++ {
		before, key := p.tokens[i-1].Key, p.tokens[i].Key
		verb, isTerminator := p.terminated(key)
		switch inHandler := inDeclaratives || inPhrase; {
		case key == "DECLARATIVES":
			inDeclaratives = before != "END"
		case key == "." || isTerminator && databaseVerbs[CODASYL][verb]:
			inPhrase = false
		case key == "ERROR" && before != "SIZE":
			inPhrase = before != "NOT" && keyAt(p.tokens, i-2) != "NOT"
		case p.beginsSection(i):
			here = place{section: key}
		case p.beginsParagraph(i):
			here.paragraph = key
		case namesLabel(before) && p.labels[key] && inHandler:
			namedByHandler[key] = true
		case namesLabel(before) && p.labels[key]:
			namedElsewhere[key] = true
		case !inHandler && (key == "DB-CONDITION" || strings.HasPrefix(key, "DBM-") && dbmsConditions["DBM$_"+strings.ReplaceAll(key[4:], "-", "_")] != 0):
			readers[here] = true
		}
	}
	for r := range readers {
		if namedElsewhere[r.paragraph] || namedElsewhere[r.section] && !namedByHandler[r.paragraph] ||
			!namedByHandler[r.paragraph] && !namedByHandler[r.section] {
			return true
		}
	}
	return false
}
