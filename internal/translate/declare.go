package translate

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/legacylock/legacylock/include"
	"github.com/legacylock/legacylock/internal/resource"
	"github.com/legacylock/legacylock/internal/translate/source"
)

// The control blocks.
const (
	cicsBlock    = "DFHEIBLK"
	idmsBlock    = "SUBSCHEMA-CTRL"
	codasylBlock = "DB-CTRL"
)

var copybookOf = map[string]string{cicsBlock: "DFHEIBLK.cpy", idmsBlock: "IDMSCTRL.cpy", codasylBlock: "DBMSCTRL.cpy"}

// vendorConditions are the names for ERROR-STATUS that IDMS programs expect,
// though only a data layer gives these values.
var vendorConditions = []string{
	`88 ANY-STATUS VALUE "0000" THRU "9999".`,
	`88 DB-END-OF-SET VALUE "0307".`,
	`88 DB-REC-NOT-FOUND VALUE "0326".`,
}

// workFields has the entries of each work field. @ stands for the prefix. The
// code reads a control block through copies of its fields, so that it does not
// depend on what a program's own declaration calls them.
var workFields = map[string][]string{
	"RESULT":    {"01 @RESULT PIC S9(9) COMP-5."},
	"VERB":      {"01 @VERB PIC X(16)."},
	"FLAG":      {"01 @FLAG PIC X."},
	"MESSAGE":   {"01 @MESSAGE PIC X(200)."},
	"WHERE":     {"01 @WHERE PIC X(56)."},
	"EIB":       {"01 @EIB PIC X(85)."},
	"CODE":      {"01 @CODE PIC X(4)."},
	"POINTER":   {"01 @POINTER USAGE POINTER."},
	"LENGTH":    {"01 @LENGTH PIC S9(18) COMP-5."},
	"LIFETIME":  {"01 @LIFETIME PIC S9(18) COMP-5."},
	"ITEM":      {"01 @ITEM PIC S9(18) COMP-5."},
	"OFFSET":    {"01 @OFFSET PIC S9(18) COMP-5."},
	"QUEUE":     {"01 @QUEUE PIC X(8)."},
	"QNAME":     {"01 @QNAME PIC X(16)."},
	"BUFFER":    {"01 @BUFFER PIC X(32763)."},
	"SUBSCHEMA": {"01 @SUBSCHEMA PIC X(8)."},
	"BRANCH":    {"01 @BRANCH PIC S9(9) COMP-5."},
	"HANDLERS":  {"01 @HANDLERS.", "05 @HANDLER PIC S9(9) COMP-5 OCCURS 128."},
	"RESPONSE":  {"01 @RESPONSE.", "05 @RESP PIC S9(8) COMP.", "05 @RESP2 PIC S9(8) COMP."},
	"STATUS":    {"01 @STATUS.", "05 @CONDITION PIC S9(9) COMP."},
	"EARLIER":   {"01 @EARLIER PIC X(4)."},
	"REQUEST": {"01 @REQUEST.", "05 @OPERATION PIC X(16).", "05 @LONGID PIC X(16).", "05 @CURRENT PIC X(16).",
		"05 @KIND PIC X(6).", "05 @WAIT PIC X(10)."},
	"DELAY": {"01 @DELAY.", "05 @HOURS PIC S9(18) COMP-5.", "05 @MINUTES PIC S9(18) COMP-5.",
		"05 @SECONDS PIC S9(18) COMP-5.", "05 @MILLISECS PIC S9(18) COMP-5."},
	"SLEEP": {"01 @SLEEP PIC S9(18) COMP-5."},
	"CLOCK": {"01 @CLOCK PIC S9(15)V99 COMP-3."},
	"NOW":   {"01 @NOW.", "05 @HH PIC 99.", "05 @MM PIC 99.", "05 @SS PIC 99V99."},
}

// recordOf gives the record that each subordinate work field is in.
var recordOf = func() map[string]string {
	records := map[string]string{}
	for record, entries := range workFields {
		for _, entry := range entries {
			records[strings.Trim(strings.Fields(entry)[1], "@.")] = record
		}
	}
	return records
}()

// freePrefix returns a prefix that none of the source's names has.
func freePrefix(programs []*program) string {
	taken := map[string]bool{}
	for _, p := range programs {
		for _, name := range slices.Concat(slices.Collect(maps.Keys(p.data)), slices.Collect(maps.Keys(p.labels))) {
			if strings.HasPrefix(name, "LL") {
				taken[name[:strings.IndexByte(name, '-')+1]] = true
			}
		}
	}
	prefix := "LL-"
	for n := 2; taken[prefix]; n++ {
		prefix = fmt.Sprint("LL", n, "-")
	}
	return prefix
}

// field returns the name of a work field, and has it declared.
func (p *program) field(name string) string {
	p.needs[recordOf[name]] = true
	return p.prefix + name
}

// block returns the name of a control block, and has it declared.
func (p *program) block(name string) string {
	p.needs[name] = true
	return name
}

// call adds a CALL that leaves RETURN-CODE alone. Empty parameters are omitted.
func (p *program) call(e *source.Edit, indent, entry string, parameters ...string) {
	parts := []string{indent + "CALL", source.Quote(entry), "USING"}
	for len(parameters) > 0 && parameters[len(parameters)-1] == "" {
		parameters = parameters[:len(parameters)-1]
	}
	for _, parameter := range parameters {
		if parameter == "" {
			parameter = "OMITTED"
		}
		parts = append(parts, parameter)
	}
	e.Add(append(parts, "RETURNING", p.field("RESULT"), "END-CALL")...)
}

// text returns a name as a parameter, which is omitted if the name is empty.
func text(name string) string {
	if name == "" {
		return ""
	}
	return source.Quote(name)
}

func flag(yes bool) string {
	if yes {
		return `"Y"`
	}
	return ""
}

// place returns a statement's file and line as a literal, for a message at run time.
func place(t source.Token) string {
	at := t.Position()
	return source.Quote(fmt.Sprint(brief(resource.Printable(filepath.Base(at.Path))), ":", at.Line))
}

// mentionsAny reports whether the procedure names, without declaring it, a
// field of a block that begins with one of the prefixes.
func (p *program) mentionsAny(block string, prefixes ...string) bool {
	return slices.ContainsFunc(blockEntries[block], func(entry string) bool {
		name := strings.TrimSuffix(strings.Fields(entry)[1], ".")
		_, mentioned := p.mentions[name]
		return mentioned && slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(name, prefix) })
	})
}

var blockEntries = func() map[string][]string {
	entries := map[string][]string{}
	for block, copybook := range copybookOf {
		text, _ := include.Copybooks.ReadFile(copybook)
		for line := range strings.Lines(string(text)) {
			if line = strings.Join(strings.Fields(line), " "); line == "" || strings.HasPrefix(line, "*") {
				continue
			}
			if entries[block] = append(entries[block], line); strings.Contains(line, " DB-STATUS-OK ") {
				entries[block] = append(entries[block], vendorConditions...)
			}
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
		p.needs[block] = slices.ContainsFunc(blockEntries[block], func(entry string) bool {
			name := strings.TrimSuffix(strings.Fields(entry)[1], ".")
			_, mentioned := p.mentions[name]
			return mentioned && !p.declares(name)
		})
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
