package translate

import (
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/legacylock/legacylock/internal/resource"
	"github.com/legacylock/legacylock/internal/translate/source"
)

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
