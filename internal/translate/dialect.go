package translate

import "github.com/legacylock/legacylock/internal/translate/source"

// Dialect is the database that a program's statements are for.
type Dialect string

// The dialects. A program with none keeps COBOL's own COMMIT, ROLLBACK and FREE.
const (
	NoDialect Dialect = ""
	IDMS      Dialect = "idms"
	CODASYL   Dialect = "codasyl"
	// either is what an entry or statement shows that both databases have.
	either Dialect = "either"
	// likelyIDMS is what IDMS's KEEP CURRENT shows: it could be CODASYL's, cut short.
	likelyIDMS Dialect = "likely idms"
)

// database is what a program's entries say of its database.
type database struct {
	subschema  string
	autostatus bool
	keeplists  map[string]bool
	uses       []useProcedure
	// readsCondition is set if the program looks at DB-CONDITION outside its error handlers.
	readsCondition bool
	tests          int // of tenancy, each with a flag of its own
}

var (
	usageWords    = wordSet("USAGE-MODE PROTECTED EXCLUSIVE SHARED CONCURRENT BATCH RETRIEVAL UPDATE")
	keeplistWords = wordSet("FIRST LAST OFFSET")
)

// chooseDialect reads the dialect from the program's statements, or failing
// that from its section headers, its container or its control block.
func (p *program) chooseDialect() {
	shown := map[Dialect]source.Token{}
	for p.at, p.limit = p.start, p.end; p.at < p.limit; p.next() {
		if p.isExec() {
			p.skipExec()
			p.at--
		} else if d := p.shows(); d != NoDialect && shown[d].Kind == source.End {
			shown[d] = p.peek()
		}
	}
	idms, isIDMS := shown[IDMS]
	codasyl, isCODASYL := shown[CODASYL]
	doubt, inDoubt := shown[either]
	switch {
	case p.options.Dialect != NoDialect:
		p.dialect = p.options.Dialect
	case isIDMS && isCODASYL:
		p.fail(codasyl, codasyl.Key+" here is CODASYL's, but "+idms.Key+" at "+idms.Position().String()+" is IDMS's; choose with --dialect")
	case isIDMS, !isCODASYL && p.has("SCHEMA"):
		p.dialect = IDMS
	case isCODASYL, p.has("SUB-SCHEMA"):
		p.dialect = CODASYL
	case p.parent != nil && p.parent.dialect != NoDialect:
		p.dialect = p.parent.dialect
	case shown[likelyIDMS].Kind != source.End:
		p.dialect = IDMS
	case !inDoubt:
	case p.declares(idmsBlock) != p.declares(codasylBlock):
		if p.dialect = CODASYL; p.declares(idmsBlock) {
			p.dialect = IDMS
		}
	default:
		p.fail(doubt, doubt.Key+" could be for IDMS or for CODASYL; say which with --dialect idms or --dialect codasyl")
	}
	p.database.keeplists = map[string]bool{}
	if p.parent != nil && p.parent.dialect == p.dialect {
		p.database.subschema, p.database.keeplists = p.parent.database.subschema, p.parent.database.keeplists
	}
	p.database.readsCondition = p.dialect == CODASYL && p.pollsCondition()
}

// shows returns the dialect that the words at the cursor belong to.
func (p *program) shows() Dialect {
	key, next := p.key(0), p.key(1)
	if key == "COPY" && next == "IDMS" {
		return IDMS
	}
	if p.at < p.procedure {
		switch {
		case p.key(-1) != ".":
		case key == "IDMS-CONTROL" && next == "SECTION":
			return IDMS
		case key == "LD":
			return CODASYL
		case key == "DB" && (p.key(2) == "WITHIN" || p.key(3) == "WITHIN"):
			return either
		}
		return NoDialect
	}
	if !databaseVerbs[IDMS][key] && key != "FREE" || p.isOwnName(p.at) {
		return NoDialect
	}
	switch key {
	case "BIND":
		return only(next == "RUN-UNIT", IDMS)
	case "OBTAIN":
		return only(wordsAfterObtain[next], IDMS)
	case "FINISH":
		// Alone in a sentence it may be a paragraph that nothing names.
		return only(!p.labels[key] && (next == "TASK" || p.key(-1) == "." || p.key(-1) == "ELSE"), IDMS)
	case "COMMIT":
		if next == "RETAINING" {
			return CODASYL
		}
		return only(next == "ALL" || next == "TASK", IDMS)
	case "FREE":
		return only(p.isCodasylFree(), CODASYL)
	case "READY":
		for _, word := range []string{next, p.key(2), p.key(3)} {
			if word == "CONCURRENT" || word == "BATCH" {
				return CODASYL
			}
		}
		return only(usageWords[next] || next != "." && usageWords[p.key(2)], either)
	case "KEEP":
		if next == "USING" || keeplistWords[next] || next == "CURRENT" && (p.key(2) == "USING" || p.key(2) == "WITHIN" && p.key(4) == "USING") {
			return CODASYL
		}
		if next == "CURRENT" {
			return likelyIDMS
		}
		return only(next == "LONGTERM" || next == "EXCLUSIVE", IDMS)
	}
	return NoDialect
}

var wordsAfterObtain = wordSet("CALC ANY DUPLICATE CURRENT FIRST LAST NEXT PRIOR OWNER DB-KEY KEEP")

func only(shown bool, d Dialect) Dialect {
	if shown {
		return d
	}
	return NoDialect
}
