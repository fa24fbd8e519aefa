package translate

import "github.com/legacylock/legacylock/internal/translate/source"

// translateEntries goes through the divisions before the procedure.
func (p *program) translateEntries() {
	for p.at, p.limit = p.start, p.procedure; p.at < p.limit && p.errors < maxErrors; p.at = max(p.at, p.first+1) {
		p.beginStatement()
		switch key := p.key(0); {
		case p.isBuiltin():
			p.translateBuiltin()
		case p.isExec() && p.key(1) == "CICS":
			p.fail(p.peek(), "EXEC CICS is outside a PROCEDURE DIVISION; if this is a copybook, translate the program that copies it")
		case p.isExec():
			p.skipExec()
		case p.dialect == NoDialect:
		case key == "COPY" && p.key(1) == "IDMS":
			p.copyIDMS()
		case p.key(-1) == "." || p.at == p.start:
			p.databaseEntry()
		}
	}
}

// translateProcedure goes through the statements. Only a database's statements
// have phrases, so only in its programs are the scopes followed.
func (p *program) translateProcedure() {
	for p.at, p.limit = p.body, p.end; p.at < p.limit && p.errors < maxErrors; p.at = max(p.at, p.first+1) {
		p.beginStatement()
		switch t := p.peek(); {
		case t.Kind == source.Period:
			p.closeScopes(0)
		case t.Kind != source.Word:
		case p.isBuiltin():
			p.translateBuiltin()
		case p.isExec():
			p.closePlainStatement()
			p.exec()
		case p.beginsSection(p.at):
			p.section, p.paragraph = t.Key, ""
		case t.Key == "DECLARATIVES":
			if p.inDeclaratives = p.key(-1) != "END"; !p.inDeclaratives {
				p.body = min(p.at+2, p.end)
			}
		case p.beginsParagraph(p.at):
			p.paragraph = t.Key
		case t.Key == "USING" && p.key(1) == cicsBlock && p.key(2) == "DFHCOMMAREA":
			p.warnOfImpliedParameters()
		case p.dialect != NoDialect:
			p.databaseWord()
		}
	}
	p.first = p.at
	p.closeScopes(0)
}

func (p *program) databaseWord() {
	switch {
	case p.dialect == CODASYL && (p.useForException() || p.tenancyCondition()):
	case p.key(0) == "COPY" && p.key(1) == "IDMS":
		p.closePlainStatement()
		p.copyIDMS()
	case p.isVerb(p.at):
		p.closePlainStatement()
		if p.dialect == IDMS && p.idmsStatement() || p.dialect == CODASYL && p.codasylStatement() {
			return
		}
		p.at = p.first
		p.openStatement()
	default:
		p.followPhrase()
		p.warnOfDatabaseUse()
	}
}

// warnOfDatabaseUse finds the database's forms of IF, ACCEPT and RETURN.
func (p *program) warnOfDatabaseUse() {
	switch key := p.tokens[p.first].Key; {
	case p.declares(key) || len(p.scopes) == 0:
	case (key == "EMPTY" || key == "MEMBER") && p.innermost().inCondition:
		p.leave("the " + key + " condition")
	case (key == "CURRENCY" || key == "IDMS-STATISTICS") && p.innermost().verb == "ACCEPT":
		p.leave("ACCEPT FROM " + key)
	case key == "FROM" && p.innermost().verb == "RETURN":
		p.leave("RETURN of a db-key")
	}
}

func (p *program) isExec() bool {
	key := p.key(0)
	return (key == "EXEC" || key == "EXECUTE") && execLanguages[p.key(1)]
}

var execLanguages = wordSet("CICS SQL DLI SQLIMS ORACLE CPSM IDMS")

func (p *program) exec() {
	switch p.key(1) {
	case "CICS":
		p.cicsCommand()
	case "DLI", "IDMS":
		p.leave("EXEC " + p.key(1))
		fallthrough
	default:
		p.skipExec()
	}
}

// skipExec passes over another precompiler's statement, whose COMMIT is not a database's of ours.
func (p *program) skipExec() {
	for p.next(); p.at < p.limit && !p.isExec() && !p.accept("END-EXEC"); {
		p.next()
	}
}

// leaveDatabaseVerb takes a verb that is the data layer's business.
func (p *program) leaveDatabaseVerb(s *scope) {
	p.leave(p.next().Key)
	if s.takes = onStatus; p.dialect == CODASYL {
		if s.takes = withNot(onError); s.verb == "FIND" || s.verb == "FETCH" {
			s.takes |= withNot(atEnd)
		}
		return
	}
	// These statements have a KEEP option, which is not the KEEP statement.
	if s.verb == "OBTAIN" || s.verb == "FIND" {
		p.accept("KEEP")
	} else if s.verb == "GET" && p.acceptOne("QUEUE", "SCRATCH", "STORAGE") != "" {
		for !p.endsOperands(p.at) || p.key(0) == "NEXT" || p.key(0) == "KEEP" && p.key(1) != "LONGTERM" {
			if key := p.next().Key; key == "KEEP" || key == "INTO" {
				break
			}
		}
	}
}
