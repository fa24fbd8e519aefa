package tests

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/harness"
)

// declaredFunctions asks the compiler what the header declares.
func declaredFunctions(t *testing.T, s *harness.Space) (names []string) {
	s.Run("gcc", "-aux-info", "declared", "-c", "-xc", harness.Path(t, "include", "legacylock.h"), "-o", "header.o").Succeed()
	declared, err := os.ReadFile(filepath.Join(s.Dir, "declared"))
	require.NoError(t, err)
	for _, m := range regexp.MustCompile(`legacylock\.h:\d+:NC \*/ extern [^(]*?(\w+) \(`).FindAllSubmatch(declared, -1) {
		names = append(names, string(m[1]))
	}
	require.Subset(t, names, []string{"legacylock_version", "CKLOCK"})
	return names
}

func dynamicSymbols(s *harness.Space, which, file string) []string {
	return strings.Fields(s.Run("nm", "--dynamic", "--format=just-symbols", which, file).Succeed())
}

func TestTheLibraryExportsWhatTheHeaderDeclaresAndNoMore(t *testing.T) {
	s := harness.NewSpace(t)
	// #KEEP, as GnuCOBOL spells it. Its name for C is legacylock_hash_keep.
	want := []string{"_23KEEP"}
	for _, name := range declaredFunctions(t, s) {
		if want = append(want, name); name == strings.ToUpper(name) {
			want = append(want, "legacylock_c_"+name)
		} else {
			require.Regexp(t, "^legacylock_", name)
		}
	}
	require.ElementsMatch(t, want, dynamicSymbols(s, "--defined-only", harness.Library(t)))
}

func TestTheHeaderServesCAndCPlusPlus(t *testing.T) {
	s := harness.NewSpace(t)
	names := declaredFunctions(t, s)
	source := s.WriteFile("every.c", `#include <legacylock.h>
#include <legacylock.h>
#include <string.h>
typedef void (*function)(void);
function every[] = {(function)`+strings.Join(names, ", (function)")+`};
int main(void) { return strcmp(legacylock_version(), LEGACYLOCK_VERSION) || legacylock_enq("A", 1, 0) || LLENDTASK(); }
`)
	for _, compiler := range [][]string{{"gcc", "-std=c99"}, {"gcc", "-std=c2x"}, {"g++", "-xc++", "-std=c++11"}, {"g++", "-xc++", "-std=c++20"}} {
		program := harness.Compile(t, "every", compiler[0], slices.Concat(compiler[1:], []string{"-pedantic", "-Wall", "-Wextra", "-Wshadow", "-Werror", source}, harness.LinkFlags(t))...)
		s.Run(program).Succeed()
		// C must reach the twins, which do not ask GnuCOBOL about its latest CALL.
		bound := dynamicSymbols(s, "--undefined-only", program)
		for _, name := range names {
			if name == strings.ToUpper(name) {
				name = "legacylock_c_" + name
			}
			require.Contains(t, bound, name)
		}
	}
}

func TestAHostMayHaveASQLiteOfItsOwn(t *testing.T) {
	s := harness.NewSpace(t)
	for _, name := range dynamicSymbols(s, "--undefined-only", harness.Library(t)) {
		require.NotContains(t, name, "sqlite")
	}
	s.Tool("ksam", "build", "ORDERS", "--record-size", "8", "--key", "B,1,4").Succeed()
	s.Run(harness.CompileC(t, "testdata/interface/own_sqlite.c", "-rdynamic")).Succeed()
	require.Equal(t, "0001mine\n", s.Tool("ksam", "dump", "ORDERS").Succeed())
}

// layoutField is where a copybook must have a field. Programs are compiled with these
// places, so none ever changes.
type layoutField struct {
	name         string
	offset, size int
	member       string // of the header's struct, if that has it
	binary       bool
}

var publishedLayouts = []struct {
	copybook, record, cType string
	size                    int
	fields                  []layoutField
}{
	{"DFHEIBLK", "DFHEIBLK", "", 85, []layoutField{
		{"EIBCALEN", 24, 2, "", true}, {"EIBFN", 27, 2, "", false}, {"EIBRCODE", 29, 6, "", false}, {"EIBRESP", 76, 4, "", true}, {"EIBRESP2", 80, 4, "", true},
	}},
	{"KSAMFILE", "FILETABLE", "", 16, []layoutField{
		{"FILENUMBER", 0, 2, "", true}, {"FILENAME", 2, 8, "", false}, {"I-O-TYPE", 10, 2, "", true}, {"A-MODE", 12, 2, "", true}, {"PREV-OP", 14, 2, "", true},
	}},
	{"KSAMSTAT", "CK-STATUS", "", 2, []layoutField{{"CK-STATUS-1", 0, 1, "", false}, {"CK-STATUS-2", 1, 1, "", false}}},
	{"IDMSCTRL", "SUBSCHEMA-CTRL", "legacylock_idms_ctrl", 216, []layoutField{
		{"PROGRAM-NAME", 0, 8, "program_name", false}, {"ERROR-STATUS", 8, 4, "error_status", false}, {"ERROR-MINOR", 10, 2, "", false},
		{"DBKEY", 12, 4, "dbkey", true}, {"RECORD-NAME", 16, 16, "record_name", false}, {"AREA-NAME", 32, 16, "area_name", false},
		{"ERROR-SET", 48, 16, "error_set", false}, {"ERROR-RECORD", 64, 16, "error_record", false}, {"ERROR-AREA", 80, 16, "error_area", false},
	}},
	{"IDMSKEEP", "KEEP-REQUEST", "legacylock_keep_request", 64, []layoutField{
		{"KEEP-OPERATION", 0, 16, "operation", false}, {"KEEP-LONGID", 16, 16, "longid", false}, {"KEEP-CURRENT", 32, 16, "current", false},
		{"KEEP-CURRENT-KIND", 48, 6, "current_kind", false}, {"KEEP-WAIT", 54, 10, "wait", false},
	}},
	{"IDMSKEEP", "KEEP-NOTIFICATION", "", 4, []layoutField{{"KEEP-NOTIFICATION", 0, 4, "", true}}},
	{"DBMSCTRL", "DB-CTRL", "legacylock_dbms_ctrl", 44, []layoutField{
		{"DB-CONDITION", 0, 4, "condition", true}, {"DB-KEY", 4, 8, "dbkey", true}, {"DB-CURRENT-RECORD-NAME", 12, 31, "record_name", false},
	}},
	{"DLIPCB", "DB-PCB", "legacylock_dli_pcb", 36, []layoutField{
		{"PCB-DBD-NAME", 0, 8, "database", false}, {"PCB-SEGMENT-LEVEL", 8, 2, "level", false}, {"PCB-STATUS", 10, 2, "status", false}, {"PCB-PROCOPT", 12, 4, "procopt", false},
	}},
	{"DLIPATH", "DLI-PATH", "", 2 + 15*266, []layoutField{
		{"PATH-LEVELS", 0, 2, "", true}, {"PATH-SEGMENT(2)", 268, 8, "", false}, {"PATH-KEY-LENGTH(2)", 276, 2, "", true}, {"PATH-KEY(2)", 278, 256, "", false},
	}},
}

func TestTheHeadersStructsHaveThePublishedLayouts(t *testing.T) {
	var body, want strings.Builder
	for _, l := range publishedLayouts {
		for _, f := range l.fields {
			if f.member != "" {
				fmt.Fprintf(&body, "FIELD(%s, %s);\n", l.cType, f.member)
				fmt.Fprintln(&want, f.member, f.offset, f.size)
			}
		}
		if l.cType != "" {
			// A struct may stop short of its record, and must be happy at any address.
			fmt.Fprintf(&body, "_Static_assert(sizeof(%s) <= %d && _Alignof(%[1]s) == 1, \"%[1]s\");\n", l.cType, l.size)
		}
	}
	s := harness.NewSpace(t)
	source := s.WriteFile("structs.c", `#include <legacylock.h>
#include <stdio.h>
#define FIELD(type, member) printf(#member " %zu %zu\n", offsetof(type, member), sizeof(((type *)0)->member))
int main(void) {
`+body.String()+"}\n")
	require.Equal(t, want.String(), s.Run(harness.CompileC(t, source)).Succeed())
}

func TestTheCopybooksHaveThePublishedLayoutsInEveryDialect(t *testing.T) {
	var copybooks []string
	var statements, want strings.Builder
	for _, l := range publishedLayouts {
		copybooks = append(copybooks, l.copybook)
		fmt.Fprintf(&statements, "CALL \"record\" USING %s\nBY VALUE LENGTH OF %[1]s\n", l.record)
		fmt.Fprintln(&want, l.size)
		for _, f := range l.fields {
			// The last byte shows a number's byte order.
			move, last := "LOW-VALUES", 0
			if f.binary {
				move, last = "258", 2
			}
			fmt.Fprintf(&statements, "MOVE %s TO %s\nCALL \"field\" USING %[2]s\nBY VALUE LENGTH OF %[2]s\n", move, f.name)
			fmt.Fprintln(&want, f.offset, f.size, last)
		}
	}
	copybooks = slices.Compact(copybooks)
	shipped, err := filepath.Glob(harness.Path(t, "include", "*.cpy"))
	require.NoError(t, err)
	require.Len(t, copybooks, len(shipped), "a copybook has no layout here")

	// Text from column 12 to column 72 is both fixed and free format.
	text := "IDENTIFICATION DIVISION.\nPROGRAM-ID. LAYOUTS.\nDATA DIVISION.\nWORKING-STORAGE SECTION.\nCOPY " + strings.Join(copybooks, ".\nCOPY ") +
		".\nPROCEDURE DIVISION.\n" + statements.String() + "STOP RUN."
	s := harness.NewSpace(t)
	source := s.WriteFile("layouts.cbl", "       "+strings.ReplaceAll(text, "\n", "\n           ")+"\n")
	place := harness.Compile(t, "place.o", "gcc", "-c", "-fPIC", "-Wall", "-Wextra", "-Werror", "testdata/interface/place.c")
	for _, dialect := range []string{"default", "ibm", "mf"} {
		for _, format := range []string{"fixed", "free"} {
			t.Run(dialect+"/"+format, func(t *testing.T) {
				program := harness.CompileCOBOL(t, source, place, "-std="+dialect, "-"+format, "-Werror")
				require.Equal(t, want.String(), harness.NewSpace(t).Run(program).Succeed())
			})
		}
	}
}
