package translate

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/legacylock/legacylock/include"
	"github.com/legacylock/legacylock/internal/translate/source"
)

// The control blocks.
const (
	cicsBlock    = "DFHEIBLK"
	idmsBlock    = "SUBSCHEMA-CTRL"
	codasylBlock = "DB-CTRL"
)

var copybookOf = map[string]string{cicsBlock: "DFHEIBLK.cpy", idmsBlock: "IDMSCTRL.cpy", codasylBlock: "DBMSCTRL.cpy"}

// mentionsField reports whether the procedure names a field of a block that the program does not declare.
func (p *program) mentionsField(block string) bool {
	return slices.ContainsFunc(blockEntries[block], func(entry string) bool {
		name := strings.TrimSuffix(strings.Fields(entry)[1], ".")
		_, mentioned := p.mentions[name]
		return mentioned && !p.declares(name)
	})
}

// blockEntries has each block's data description entries, from its copybook.
var blockEntries = func() map[string][]string {
	entries := map[string][]string{}
	for block, copybook := range copybookOf {
		text, _ := include.Copybooks.ReadFile(copybook)
		for line := range strings.Lines(string(text)) {
			if line = strings.Join(strings.Fields(line), " "); line == "" || strings.HasPrefix(line, "*") {
				continue
			}
			entries[block] = append(entries[block], line)
		}
	}
	return entries
}()

// declareBlock writes a block's entries, without the condition names that the program has of its own.
func (p *program) declareBlock(e *source.Edit, block string, external bool) {
	for i, entry := range blockEntries[block] {
		switch words := strings.Fields(entry); {
		case i == 0 && external:
			e.AddHeader("01", block, "EXTERNAL.")
		case i == 0:
			e.AddHeader(entry)
		case words[0] != "88":
			e.Add(entry)
		case !p.declares(words[1]):
			e.Add("    " + entry)
		}
	}
}

// declare adds the declarations and the paragraphs that the new code needs.
func (p *program) declare() {
	if p.errors > 0 || p.procedure == p.end {
		return
	}
	p.addPrologue()
	var blocks, linked []string
	for _, block := range []string{cicsBlock, idmsBlock, codasylBlock} {
		switch isParameter := slices.ContainsFunc(p.tokens[p.procedure:p.body], func(t source.Token) bool { return t.Key == block }); {
		case !p.wants(block) || p.declares(block):
		case isParameter:
			linked = append(linked, block)
		default:
			blocks = append(blocks, block)
		}
	}
	fields := slices.DeleteFunc(slices.Sorted(maps.Keys(p.needs)), func(name string) bool { return workFields[name] == nil })
	if len(blocks)+len(fields)+len(linked) == 0 {
		return
	}
	e := p.inSection("WORKING-STORAGE", "LOCAL-STORAGE", "LINKAGE", "COMMUNICATION", "REPORT", "SCREEN")
	for _, block := range blocks {
		p.declareBlock(e, block, true)
	}
	for _, name := range fields {
		e.AddHeader(strings.ReplaceAll(workFields[name][0], "@", p.prefix))
		for _, entry := range workFields[name][1:] {
			e.Add(strings.ReplaceAll(entry, "@", p.prefix))
		}
	}
	if p.database.tests > 0 {
		e.AddHeader("01", p.prefix+"TESTS.")
		e.Add("05", p.prefix+"TEST PIC X OCCURS", fmt.Sprint(p.database.tests, "."))
	}
	if len(linked) > 0 {
		e = p.inSection("LINKAGE", "COMMUNICATION", "REPORT", "SCREEN")
	}
	for _, block := range linked {
		p.declareBlock(e, block, false)
	}
}

// wants reports whether the program needs a block: for its own statements, or
// to look at the status of those of a program that contains it.
func (p *program) wants(block string) bool {
	if !p.needs[block] && p.parent != nil && p.parent.needs[block] {
		p.needs[block] = p.mentionsField(block)
	}
	return p.needs[block]
}

// inSection returns an edit at the start of a section. If the program lacks
// the section, it is added before the first of those that follow it.
func (p *program) inSection(section string, following ...string) *source.Edit {
	if header, found := p.headers[section]; found {
		return source.After(p.tokens[min(header+2, p.procedure-1)])
	}
	before := p.procedure
	for _, name := range following {
		if header, found := p.headers[name]; found {
			before = min(before, header)
		}
	}
	e := source.Before(p.tokens[before])
	if !p.has("DATA") {
		p.headers["DATA"] = before
		e.AddHeader("DATA DIVISION.")
	}
	e.AddHeader(section, "SECTION.")
	return e
}
