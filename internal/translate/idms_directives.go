package translate

import (
	"strings"

	"github.com/legacylock/legacylock/internal/resource"
	"github.com/legacylock/legacylock/internal/translate/source"
)

// protocol reads the IDMS-CONTROL SECTION, up to its last full stop. Only the
// mode matters: under AUTOSTATUS, IDMS-STATUS is performed after each statement.
func (p *program) protocol() {
	var mode source.Token
	for p.at < p.limit && (p.key(0) != "." || p.at+1 < p.limit && !isHeader(p.key(2))) {
		if p.next().Key == "MODE" {
			p.accept("IS")
			mode = p.peek()
		}
	}
	if strings.HasSuffix(mode.Key, "AUTOSTATUS") || mode.Key == "IDMS-DC" || mode.Key == "DC-BATCH" {
		if p.database.autostatus = p.labels["IDMS-STATUS"]; !p.database.autostatus {
			p.warn(mode, mode.Key+" performs IDMS-STATUS after each statement, but the program has none, so failures pass unseen; add COPY IDMS IDMS-STATUS")
		}
	}
}

// inStatusRoutine reports whether the walk is where performing IDMS-STATUS would never end.
func (p *program) inStatusRoutine() bool {
	return statusRoutines[p.section] || statusRoutines[p.paragraph]
}

var statusRoutines = wordSet("IDMS-STATUS IDMS-ABORT")

// copyIDMS stands in for the dictionary's modules that are about the run unit.
// Its record descriptions are not the translator's to know.
func (p *program) copyIDMS() {
	p.at += 2
	if isInteger(p.key(0)) {
		p.next()
	}
	p.acceptOne("RECORD", "MODULE")
	module, inProcedure := p.next().Key, p.first >= p.procedure
	switch {
	case module == idmsBlock && !inProcedure && p.accept("."):
		// The level number may stand before COPY.
		if level := keyAt(p.tokens, p.first-1); level == "01" || level == "1" {
			p.first--
		}
		linkage, hasLinkage := p.headers["LINKAGE"]
		p.declareBlock(p.replaceStatement(), idmsBlock, !hasLinkage || p.first < linkage)
		p.data[idmsBlock] = dataItem{}
	case module == "SUBSCHEMA-BINDS" && inProcedure:
		e := p.replaceStatement()
		p.bind(e, text(p.database.subschema))
		p.awaitPhrases(e, 0)
	case module == "IDMS-STATUS" && inProcedure && p.key(0) == ".":
		p.statusRoutine(p.replaceStatement())
	default:
		p.leave("COPY IDMS " + brief(module))
	}
}

// statusRoutine writes IDMS-STATUS, which ends the task on any status but 0000.
func (p *program) statusRoutine(e *source.Edit) {
	if p.section == "" {
		e.AddHeader("IDMS-STATUS.")
	} else {
		e.AddHeader("IDMS-STATUS SECTION.")
	}
	status := p.block(idmsBlock) + "(9:4)"
	e.Add("IF", status, `NOT = "0000"`)
	e.Add("    MOVE", status, "TO", p.field("CODE"))
	p.explain(e, source.Quote(brief(resource.Printable(p.name))), `"ERROR-STATUS " `+p.field("CODE"))
	if p.labels["IDMS-ABORT"] {
		e.Add("    PERFORM IDMS-ABORT")
	}
	if p.options.DataLayer != "" {
		p.tellDataLayer(e, p.tokens[p.first], "ROLLBACK")
	}
	p.call(e, "    ", "CICSABEND", p.field("EIB"), p.field("CODE"))
	if p.section == "" {
		e.Add("END-IF")
		return
	}
	// The paragraphs that follow must not become part of the routine.
	e.Add("END-IF.")
	e.AddHeader(p.prefix + "AFTER-STATUS SECTION")
}
