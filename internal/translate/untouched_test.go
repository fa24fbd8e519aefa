package translate_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/internal/translate"
)

func TestSourceWithNoLockingStatementIsUnchanged(t *testing.T) {
	t.Parallel()
	sources := []string{
		"", "\n", "\xEF\xBB\xBF", "no COBOL at all",
		read(t, "layer.cbl"),
		program(plain, "READY TRACE. COMMIT. ROLLBACK. FREE X N. FREE ADDRESS OF X. RESET TRACE."),
		program(plain, "PERFORM FINISH.\nFINISH. GO TO KEEP.\nKEEP SECTION.\nOBTAIN. FIND. STOP RUN."),
		program(plain, "COMMIT.\nFINISH.\nSTOP RUN."),
		program(plain+"FILE SECTION. FD KEEP. 01 READY PIC X. 88 OWNER VALUE 'Y'. ", "IF READY = 'Y' OR OWNER CLOSE KEEP COMMIT."),
		program(plain, "EXEC SQL COMMIT END-EXEC. EXEC SQL FETCH KEEP CURRENT INTO :X END-EXEC."),
		program(plain, "DISPLAY 'EXEC CICS RETURN END-EXEC' \"KEEP LONGTERM ALL RELEASE\" *> BIND RUN-UNIT"),
		program(plain, "REPLACE ==EXEC CICS RETURN END-EXEC== BY ==GOBACK==."),
		program(plain+"LINKAGE SECTION. COPY IDMSCTRL. ", "CALL 'IDMSBIND' USING SUBSCHEMA-CTRL X. COMMIT."),
		"       PROGRAM-ID. P.\n       REMARKS. A\n           COPY OF IT'S\n       PROCEDURE DIVISION.\n      D    EXEC CICS RETURN END-EXEC\n" +
			"           DISPLAY 'A\n      -    'EXEC CICS RETURN END-EXEC'." + strings.Repeat(" ", 33) + "EXEC CICS\r\n\x1A",
	}
	for name, spell := range spellings {
		if name != "continued" {
			sources = append(sources, spell(read(t, "layer.cbl")))
		}
	}
	for _, text := range sources {
		result := translated(t, text, translate.Options{})
		require.Equal(t, text, string(result.Text))
		require.Empty(t, messages(result), text)
	}
}

func TestOtherLinesKeepTheirBytes(t *testing.T) {
	t.Parallel()
	card := func(sequence, code string) string {
		return sequence + code + strings.Repeat(" ", 66-len(code)) + "PAY\xE4" + sequence[2:] + "\r\n"
	}
	head := card("000100", " PROGRAM-ID. P.") + card("000200", " DATA DIVISION.") + card("000300", " WORKING-STORAGE SECTION.")
	result := translated(t, head+card("000400", " PROCEDURE DIVISION.")+
		card("000500", "     IF 1 = DFHRESP(QIDERR) EXEC CICS *> why")+card("000600", "* a comment")+
		card("000700", "     RETURN END-EXEC ELSE DISPLAY 'A")+card("000800", "-    'B'.")+"\t    STOP RUN. ", translate.Options{})
	text := string(result.Text)
	require.True(t, strings.HasPrefix(text, head), text)
	_, procedure, _ := strings.Cut(text, card("000400", " PROCEDURE DIVISION."))
	require.Equal(t,
		card("000500", "     IF 1 = 44                        *> why")+card("000600", "* a comment")+
			"           GOBACK\r\n"+
			card("000700", "                     ELSE DISPLAY 'A")+card("000800", "-    'B'.")+"\t    STOP RUN. ", procedure)
}

func TestWarnings(t *testing.T) {
	t.Parallel()
	const stays = " is not translated; it stays for another precompiler or your data layer"
	for _, c := range []struct {
		entries, statements string
		want                []string
	}{
		{plain, "EXEC CICS SEND MAP('M') RESP(N) END-EXEC", []string{"3:1: warning: EXEC CICS SEND" + stays}},
		{plain, "EXEC CICS RETURN TRANSID('T') END-EXEC", []string{"3:1: warning: EXEC CICS RETURN with TRANSID" + stays}},
		{plain, "EXEC CICS WRITEQ TD QUEUE('Q') FROM(X) END-EXEC", []string{"3:1: warning: EXEC CICS WRITEQ with TD" + stays}},
		{plain, "EXEC CICS ADDRESS TWA(X) END-EXEC\nEXEC CICS HANDLE ABEND END-EXEC", []string{"3:1: warning: EXEC CICS ADDRESS with TWA", "4:1: warning: EXEC CICS HANDLE"}},
		{plain, "MOVE DFHVALUE(OPEN) TO N\nEXEC DLI GU END-EXEC", []string{"3:6: warning: DFHVALUE(OPEN)" + stays, "4:1: warning: EXEC DLI"}},
		{plain, "COPY NOWHERE.", []string{"3:6: warning: copybook NOWHERE is not found"}},
		{idms, "OBTAIN KEEP EXCLUSIVE CURRENT R ON ANY-STATUS EXIT.\nFIND FIRST WITHIN A.", []string{"3:1: warning: OBTAIN" + stays, "4:1: warning: FIND"}},
		{idms, "GET SCRATCH AREA ID X KEEP CURRENT INTO X.\nBIND R.", []string{"3:1: warning: GET", "4:1: warning: BIND"}},
		{idms, "ACCEPT N FROM CURRENCY.\nIF S IS EMPTY DISPLAY X ERASE EOS.", []string{"3:15: warning: ACCEPT FROM CURRENCY", "4:9: warning: the EMPTY condition"}},
		{idms, "RETURN N FROM S FIRST.", []string{"3:10: warning: RETURN of a db-key"}},
		{idms, "COPY IDMS MODULE M.", []string{"3:1: warning: COPY IDMS M"}},
		{codasyl, "FIND FIRST WITHIN S.\nFIND OWNER WITHIN S.\nFETCH FIRST WITHIN K.", []string{"3:1: warning: FIND", "4:1: warning: FIND", "5:1: warning: FETCH"}},
		{codasyl, "IF OWNER READY TRACE FREE X.", []string{"3:4: warning: the OWNER condition with no set name"}},
	} {
		result := translated(t, program(c.entries, c.statements), translate.Options{})
		require.Contains(t, string(result.Text), "\n"+c.statements+"\n")
		requireMessages(t, result, c.want...)
	}
	for statements, want := range map[string][]string{
		"EXEC CICS ENQ RESOURCE(X) END-EXEC\nEXEC CICS DEQ RESOURCE(X) END-EXEC": {"3:24: warning: ENQ without LENGTH locks the address of X, which is in WORKING-STORAGE"},
		"CALL 'S' USING DFHEIBLK DFHCOMMAREA X":                                  {"3:10: warning: DFHEIBLK and DFHCOMMAREA are not added"},
		"EXEC CICS IGNORE CONDITION NOTFND END-EXEC\nEXEC CICS READ NOHANDLE END-EXEC\nEXEC CICS READ END-EXEC\nEXEC CICS READ END-EXEC": {
			"4:1: warning: EXEC CICS READ", "5:1: warning: EXEC CICS READ", "5:11: warning: HANDLE and IGNORE CONDITION do not reach", "6:1: warning: EXEC CICS READ"},
		"EXEC CICS ENQ RESOURCE('A') END-EXEC":                     {"3:24: warning: ENQ without LENGTH locks the address of 'A', which is a literal"},
		"EXEC CICS SYNCPOINT END-EXEC\nKEEP CURRENT COMMIT FINISH": {"3:11: warning: SYNCPOINT frees locks, but commits and undoes nothing"},
	} {
		requireMessages(t, translated(t, program(plain, statements), translate.Options{}), want...)
	}
	requireMessages(t, translated(t, program(codasyl, "KEEP USING J. KEEP USING J."), translate.Options{}), "3:12: warning: keeplist J has no LD entry")
}

func requireMessages(t *testing.T, result translate.Result, want ...string) {
	t.Helper()
	got := messages(result)
	require.Len(t, got, len(want), "%q", got)
	for i := range want {
		require.Contains(t, got[i], "in.cbl:"+want[i])
	}
}

func TestDialect(t *testing.T) {
	t.Parallel()
	const other = "END PROGRAM P.\nPROGRAM-ID. Q. PROCEDURE DIVISION.\nROLLBACK.\n"
	for _, c := range []struct {
		text    string
		dialect translate.Dialect
		want    string
	}{
		{program(idms, "COMMIT."), "", "IDMSCOMMIT"},
		{program(codasyl, "COMMIT."), "", "DBMSCOMMIT"},
		{program(plain, "COMMIT. KEEP LONGTERM ALL RELEASE."), "", "IDMSCOMMIT"},
		{program(plain, "COMMIT. FREE ALL."), "", "DBMSCOMMIT"},
		{program(plain+"SCHEMA SECTION. DB S WITHIN D. LD K. ", "COMMIT."), "", "DBMSCOMMIT"},
		{program(plain+"LINKAGE SECTION. COPY DBMSCTRL. ", "READY UPDATE."), "", "DBMSREADY"},
		{program(idms, "CALL 'LAYER' USING SUBSCHEMA-CTRL."), "", "01 SUBSCHEMA-CTRL EXTERNAL."},
		{program(plain, "KEEP CURRENT."), "", "IDMSKEEPCUR"},
		{program(plain, "COMMIT."), translate.IDMS, "IDMSCOMMIT"},
		{program(plain, "READY UPDATE."), translate.CODASYL, "DBMSREADY"},
		{program(idms, "COMMIT.") + other, "", other},
		{program(idms, "EXIT.\nPROGRAM-ID. Q. PROCEDURE DIVISION. ROLLBACK. END PROGRAM Q. END PROGRAM P."), "", "IDMSROLLBACK"},
		{program(idms, "PERFORM FINISH. COMMIT.\nFINISH.\nEXIT."), "", "\nFINISH.\n"},
	} {
		require.Contains(t, string(translated(t, c.text, translate.Options{Dialect: c.dialect}).Text), c.want, c.text)
	}
}

func TestPictureAtTheStartOfALineIsNoDirective(t *testing.T) {
	text := strings.Replace(program(plain, "EXEC CICS ENQ RESOURCE(N) END-EXEC"), "X(8).", "\n$$9.", 1)
	requireMessages(t, translated(t, text, translate.Options{}), "4:24: warning: ENQ without LENGTH locks the address of N")
}

func TestDataLayerDoesNotCallItself(t *testing.T) {
	text := program(plain, "EXEC CICS SYNCPOINT END-EXEC.")
	require.Contains(t, string(translated(t, text, translate.Options{DataLayer: "Q"}).Text), `CALL "Q"`)
	require.NotContains(t, string(translated(t, text, translate.Options{DataLayer: "P"}).Text), `CALL "P"`)
}
