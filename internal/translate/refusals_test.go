package translate_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/legacylock/legacylock/internal/translate"
	"github.com/legacylock/legacylock/internal/translate/source"
)

// These stand on one line, so that a program's statements begin at line 3.
const (
	plain   = "DATA DIVISION. "
	idms    = "DATA DIVISION. SCHEMA SECTION. DB EMPSS01 WITHIN EMPSCHM. "
	codasyl = "DATA DIVISION. SUB-SCHEMA SECTION. DB PARTSS1 WITHIN PARTS. LD K. "
)

// program returns a free-format program.
func program(entries, statements string) string {
	return "IDENTIFICATION DIVISION. PROGRAM-ID. P. " + entries + "WORKING-STORAGE SECTION. 01 X PIC X(8). 01 N PIC S9(8) COMP.\n" +
		"PROCEDURE DIVISION.\n" + statements + "\n"
}

func messages(result translate.Result) (lines []string) {
	for _, d := range result.Diagnostics {
		lines = append(lines, d.String())
	}
	return lines
}

var malformed = []struct{ entries, statement, want string }{
	{plain, "EXEC CICS ENQ RESOURCE(X).", "3:1: error: EXEC CICS has no END-EXEC"},
	{plain, "EXEC CICS ENQ RESOURCE(X)\nDISPLAY 'A'\nEXEC CICS RETURN END-EXEC", "3:1: error: EXEC CICS has no END-EXEC"},
	{plain, "EXEC CICS SEND MAP('M')", "3:1: error: EXEC CICS has no END-EXEC"},
	{plain, "EXEC CICS END-EXEC", "3:1: error: EXEC CICS has no command"},
	{plain, "EXEC CICS ENQ LENGTH(1) END-EXEC", "3:11: error: ENQ needs RESOURCE"},
	{plain, "EXEC CICS ENQ RESOURCE(X LENGTH(1) END-EXEC", "3:23: error: the bracket is not closed"},
	{plain, "EXEC CICS ENQ RESOURCE(X)) END-EXEC", "3:26: error: EXEC: expected an option, but found )"},
	{plain, "EXEC CICS ENQ RESOURCE() END-EXEC", "3:23: error: the brackets are empty"},
	{plain, "EXEC CICS ENQ RESOURCE('X) END-EXEC", "3:24: error: the literal has no closing quote"},
	{plain, "EXEC CICS ENQ RESOURCE END-EXEC", "3:15: error: RESOURCE needs a value in brackets"},
	{plain, "EXEC CICS ENQ RESOURCE(X N) LENGTH(1) END-EXEC", "3:24: error: RESOURCE needs one data item"},
	{plain, "EXEC CICS ENQ RESOURCE(X) LENGTH('A') END-EXEC", "3:34: error: 'A' is not a number"},
	{plain, "EXEC CICS ENQ RESOURCE(X)\n  SIZE(1) END-EXEC", "4:3: error: ENQ has no option SIZE"},
	{plain, "EXEC CICS DEQ RESOURCE(X) NOSUSPEND END-EXEC", "3:27: error: DEQ has no option NOSUSPEND"},
	{plain, "EXEC CICS ENQ RESOURCE(X) RESOURCE(X) END-EXEC", "3:27: error: RESOURCE is given twice"},
	{plain, "EXEC CICS ENQ RESOURCE(X) UOW TASK END-EXEC", "3:31: error: UOW and TASK cannot both be given"},
	{plain, "EXEC CICS ENQ RESOURCE(X) TASK(1) END-EXEC", "3:27: error: TASK takes no value"},
	{plain, "EXEC CICS DEQ RESOURCE(X) MAXLIFETIME(DFHVALUE(OPEN)) END-EXEC", "3:39: error: this command takes only DFHVALUE(UOW)"},
	{plain, "EXEC CICS SYNCPOINT RESP(1) END-EXEC", "3:26: error: RESP receives a result"},
	{plain, "EXEC CICS WRITEQ TS QUEUE('Q') FROM(X) REWRITE END-EXEC", "3:40: error: REWRITE needs ITEM"},
	{plain, "EXEC CICS DELETEQ TS QUEUE('NINECHARS') END-EXEC", "3:28: error: QUEUE takes up to 8 characters; QNAME takes 16"},
	{plain, "EXEC CICS READQ TS QUEUE('Q') END-EXEC", "3:11: error: READQ needs INTO or SET"},
	{plain, "EXEC CICS DELAY SECONDS(1) END-EXEC", "3:17: error: SECONDS needs FOR or UNTIL"},
	{plain, "EXEC CICS HANDLE CONDITION BUZY(A) END-EXEC", "3:28: error: BUZY is not a CICS condition"},
	{plain, "EXEC CICS HANDLE CONDITION ERROR('A') END-EXEC", "3:34: error: a handler is the name of a paragraph"},
	{plain, "EXEC CICS IGNORE CONDITION END-EXEC", "3:11: error: IGNORE CONDITION names no condition"},
	{plain, "IF N = DFHRESP(BUZY) STOP RUN.", "3:16: error: BUZY is not a CICS condition"},
	{plain, "READY USAGE-MODE IS UPDATE.", "3:1: error: READY could be for IDMS or for CODASYL; say which with --dialect"},
	{plain, "KEEP USING K.\nKEEP LONGTERM ALL RELEASE.", "3:1: error: KEEP here is CODASYL's, but KEEP at in.cbl:4:1 is IDMS's"},
	{plain, "BIND RUN-UNIT.", "3:1: error: there is no subschema to bind"},
	{idms, "KEEP LONGTERM 'A'.", "3:18: error: KEEP: expected NOTIFY, SHARE, EXCLUSIVE, UPGRADE, TEST or RELEASE, but found a full stop"},
	{idms, "KEEP LONGTERM ALL TEST.", "3:15: error: KEEP LONGTERM ALL goes only with RELEASE"},
	{idms, "KEEP LONGTERM 'SEVENTEEN-LETTERS' RELEASE.", "3:15: error: a longterm id takes up to 16"},
	{idms, "KEEP LONGTERM (X RELEASE.", "3:18: error: KEEP: expected ), but found RELEASE"},
	{idms, "KEEP LONGTERM X NOTIFY CURRENT\nMOVE 1 TO N.", "4:1: error: KEEP: expected a record, set or area name, but found MOVE"},
	{idms, "KEEP LONGTERM X SHARE CURRENT R NOWIAT.", "3:33: error: KEEP: expected the end of the statement, but found NOWIAT"},
	{idms, "KEEP LONGTERM X TEST RETURN NOTIFICATION INTO 'A'.", "3:47: error: RETURN NOTIFICATION needs a data item"},
	{idms, "KEEP CURRENT A-NAME-OF-17-CHARS.", "3:14: error: A-NAME-OF-17-CHARS is longer than the 16 characters"},
	{idms, "KEEP EXCLUSIVE.", "3:15: error: KEEP: expected CURRENT or LONGTERM"},
	{idms, "READY A USAGE-MODE IS PROTECTED.", "3:32: error: READY: expected RETRIEVAL or UPDATE"},
	{idms, "READY ON DB-STATUS-OK.", "3:10: error: a statement must follow DB-STATUS-OK"},
	{codasyl, "KEEP CURRENT.", "3:13: error: KEEP: expected USING"},
	{codasyl, "FREE FIRST.", "3:6: error: FIRST needs WITHIN and a keeplist"},
	{codasyl, "FIND OFFSET WITHIN K.", "3:6: error: FIND: expected CURRENT, FIRST, LAST or OFFSET and a number"},
	{codasyl, "READY USAGE-MODE IS.", "3:20: error: READY: expected CONCURRENT"},
	{codasyl, "FIND CURRENT AT END NOT AT END STOP RUN.", "3:17: error: a statement must follow END"},
	{codasyl, "FIND CURRENT NOT AT END EXIT NOT ON ERROR EXIT.", "3:30: error: a statement takes NOT AT END or NOT ON ERROR"},
	{codasyl, "PERFORM A UNTIL\n" + strings.Repeat("S OWNER OR\n", 17) + "N = 1.", "20:1: error: a PERFORM takes up to 16"},
	{codasyl, strings.Repeat("IF N = 1\n", 501), "503:1: error: statements are nested more than 500 deep"},
	{"DATA DIVISION. SUB-SCHEMA SECTION. DB S WITHIN D THRU T. ", "", "1:90: error: streams are not supported"},
	{codasyl + "KD L. ", "", "1:107: error: LD: expected a DB entry, an LD entry or the next section, but found KD"},
	{"DATA DIVISION. SCHEMA SECTION. DB S. ", "", "1:76: error: DB: expected WITHIN"},
	{"EXEC CICS RETURN END-EXEC. ", "", "1:41: error: EXEC CICS is outside a PROCEDURE DIVISION"},
}

func TestMalformedStatements(t *testing.T) {
	t.Parallel()
	for _, c := range malformed {
		result, err := translate.Text("in.cbl", program(c.entries, c.statement), translate.Options{DataLayer: "L"})
		require.ErrorIs(t, err, translate.ErrSource, c.statement)
		require.Empty(t, result.Text)
		require.Contains(t, messages(result)[0], "in.cbl:"+c.want, c.statement)
	}
}

func TestEachMalformedStatementIsReported(t *testing.T) {
	result, _ := translate.Text("in.cbl", program(plain, strings.Repeat("EXEC CICS ENQ END-EXEC\n", 3)), translate.Options{})
	require.Len(t, result.Diagnostics, 3)
}

func TestMessagesKeepControlCharactersOffTheTerminal(t *testing.T) {
	result, _ := translate.Text("in\x1b[2J.cbl", program(plain, "EXEC CICS ENQ '\x1b[2J' END-EXEC"), translate.Options{})
	require.Equal(t, []string{`in\x1b[2J.cbl:3:15: error: EXEC: expected an option, but found '\x1b[2J'`}, messages(result))
}

func TestOtherEncodingsAreRefusedByName(t *testing.T) {
	t.Parallel()
	for want, to := range map[string]encoding.Encoding{
		"EBCDIC":             charmap.CodePage037,
		"iconv -f UTF-16 -t": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16LE":           unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":           unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	} {
		text, err := to.NewEncoder().String(read(t, "cics.cbl"))
		require.NoError(t, err)
		result, err := translate.Text("in.cbl", text, translate.Options{})
		require.ErrorIs(t, err, translate.ErrSource)
		require.Contains(t, messages(result)[0], want)
	}
}

func TestCarriageReturnsAloneAreRefusedByName(t *testing.T) {
	result, err := translate.Text("in.cbl", strings.ReplaceAll(read(t, "cics.cbl"), "\n", "\r"), translate.Options{})
	require.ErrorIs(t, err, translate.ErrSource)
	require.Contains(t, messages(result)[0], "carriage return")
}

func TestCopybooksThatWouldNeverEnd(t *testing.T) {
	t.Parallel()
	books := map[string]string{"A": "COPY B.", "B": "\nCOPY A.", "D40": "MOVE 1 TO N", "HALF": "RESOURCE(X)", "WIDE": strings.Repeat("A ", 100_000)}
	for n := range 40 {
		books[fmt.Sprint("D", n)] = fmt.Sprintf("COPY D%d. COPY D%[1]d.", n+1)
	}
	dir := t.TempDir()
	for name, text := range books {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name+".cpy"), []byte(text), 0o644))
	}
	for statement, want := range map[string]string{
		"COPY A.":  "B.cpy:2:1: error: copybook cycle: " + dir + "/A.cpy copies " + dir + "/B.cpy copies " + dir + "/A.cpy",
		"COPY D0.": "over the limit of 64 MB",
		"COPY WIDE REPLACING A BY '" + strings.Repeat("B", 1000) + "'.": "in.cbl:3:1: error: the source is over the limit of 64 MB",
		"EXEC CICS DEQ COPY HALF. END-EXEC":                             "in.cbl:3:1: error: the statement is partly in a copybook",
		"COPY HALF REPLACING ==X==.":                                    "in.cbl:3:21: error: REPLACING needs pairs",
	} {
		result, err := translate.Text("in.cbl", program(plain, statement), translate.Options{Options: source.Options{Include: []string{dir}}})
		require.ErrorIs(t, err, translate.ErrSource)
		require.Contains(t, messages(result)[0], want)
	}
}
