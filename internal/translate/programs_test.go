package translate_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/legacylock/legacylock/codes"
	"github.com/legacylock/legacylock/internal/harness"
	"github.com/legacylock/legacylock/internal/translate"
)

func TestStatementsInCopybooks(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	long := strings.Repeat("IT''S LONG ", 12)
	s.WriteFile("books/NAMES.cpy", "       01  :TAG:-NAME PIC X(:SIZE:) VALUE ':TAG:'.\n")
	s.WriteFile("books/PLAIN.cpy", "           MOVE 'OUTER' TO PAYROLL-MASTER-FILE-NAME\n")
	s.WriteFile("books/LOCK.cpy", "           COPY FILL.\n"+
		"000100     EXEC CICS ENQ RESOURCE(:TAG:-NAME) LENGTH(:SIZE:) END-EXEC   LOCK0100")
	s.WriteFile("books/FILL.cpy", "           MOVE :TEXT: TO :TAG:-NAME\n")
	s.WriteFile("books/lib/free.inc", "       >>SOURCE FREE\nEXEC CICS ENQ RESOURCE(OLD-NAME) LENGTH(1) END-EXEC\n")
	s.WriteFile("main.cbl", `       IDENTIFICATION DIVISION.
       PROGRAM-ID. MAIN.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
           COPY DFHEIBLK.
           COPY NAMES REPLACING ==:TAG:== BY ==PAYROLL-MASTER-FILE==
               ==:SIZE:== BY ==5==.
       01  LL-RESULT PIC X VALUE 'M'.
       01  NEW-NAME PIC X VALUE 'N'.
       78  ONE VALUE 1.
       PROCEDURE DIVISION.
           COPY PLAIN.
           COPY LOCK REPLACING ==:TAG:== BY ==PAYROLL-MASTER-FILE==
               ==:SIZE:== BY ==5== ==:TEXT:== BY =='INNER'==.
           COPY 'free.inc' IN lib
               REPLACING LEADING ==OLD== BY ==NEW==.
           EXEC CICS ENQ RESOURCE(LL-RESULT) LENGTH(ONE) END-EXEC
           EXEC CICS ENQ LENGTH(120) RESOURCE(
           '`+long[:60]+`
      -    '`+long[60:120]+`
      -    '`+long[120:]+`') END-EXEC
           DISPLAY '= ' LL-RESULT
           ACCEPT NEW-NAME.
`)
	s.Tool("translate", "main.cbl", "-I", "books", "-o", "out.cbl").Succeed()
	out := s.Tool("translate", "out.cbl", "-I", "books").Succeed()
	require.Contains(t, out, "COPY PLAIN.", "a copybook with nothing to translate is not expanded")
	require.NotContains(t, out, "COPY DFHEIBLK")
	require.Empty(t, build(s, "-I", "books", "-debug", "main.cbl"))
	playSteps(s, `p: resumes -> M
		a: ENQ INNER NOSUSPEND -> ENQBUSY
		a: ENQ OUTER NOSUSPEND -> NORMAL
		a: ENQ N NOSUSPEND -> ENQBUSY
		a: ENQ M NOSUSPEND -> ENQBUSY`)
	a, eib := s.Actor("a"), harness.NewEIB()
	a.Call("CICSENQ", eib, []byte(strings.ReplaceAll(long, "''", "'")), harness.Half(120), nil, harness.Flag(true))
	require.Equal(t, codes.EnqBusy, eib.Resp())
}

func TestOutputNeedsNoCopybookPath(t *testing.T) {
	t.Parallel()
	for _, system := range systems {
		s := newSpace(t)
		s.WriteFile("in.cbl", read(t, system+".cbl"))
		s.Tool("translate", "in.cbl", "-o", "out.cbl").Succeed()
		s.Run("cobc", "-fsyntax-only", "out.cbl").Succeed()
	}
}

func TestSectionsThatTheProgramLacks(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	s.WriteFile("main.cbl", `IDENTIFICATION DIVISION. PROGRAM-ID. MAIN. ENVIRONMENT DIVISION. CONFIGURATION SECTION.
SOURCE-COMPUTER. X WITH DEBUGGING MODE.
DATA DIVISION. LOCAL-STORAGE SECTION. 01 X PIC X. PROCEDURE DIVISION.
>>D EXEC CICS ENQ RESOURCE('A') LENGTH(1) NOSUSPEND END-EXEC
CALL 'SHOW' CALL 'GIVEN' USING DFHEIBLK DISPLAY EIBRESP.
PROGRAM-ID. SHOW. PROCEDURE DIVISION. DISPLAY EIBRESP. END PROGRAM SHOW.
END PROGRAM MAIN.
PROGRAM-ID. GIVEN.
AUTHOR. A COMMENT ENTRY.
DATA DIVISION. PROCEDURE DIVISION USING DFHEIBLK. EXEC CICS DELETEQ QUEUE('Q') NOHANDLE END-EXEC. END PROGRAM GIVEN.
`)
	require.Empty(t, build(s, "-free", "main.cbl"))
	s.Stepper()("a: ENQ A -> NORMAL")
	require.Equal(t, "+00000055\n+00000044\n", s.Run("./program").Succeed())
}

func TestAutostatus(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	s.WriteFile("main.cbl", `IDENTIFICATION DIVISION. PROGRAM-ID. MAIN.
ENVIRONMENT DIVISION.
IDMS-CONTROL SECTION.
PROTOCOL. MODE IS BATCH-AUTOSTATUS DEBUG
    IDMS-RECORDS MANUAL.
DATA DIVISION.
SCHEMA SECTION.
DB EMPSS01 WITHIN EMPSCHM.
WORKING-STORAGE SECTION.
COPY IDMS SUBSCHEMA-CTRL.
01 WS-STEP PIC X(8).
PROCEDURE DIVISION.
MAIN SECTION.
    COPY IDMS SUBSCHEMA-BINDS.
    READY.
    KEEP CURRENT ON IDMS-NO-CURRENCY DISPLAY '= NO CURRENCY'.
    ACCEPT WS-STEP
    ACCEPT WS-STEP
    IF WS-STEP = 'ON' KEEP CURRENT EMPLOYEE ON DB-END-OF-SET DISPLAY 'NEVER'.
    READY NOWHERE.
    DISPLAY 'NEVER'.
COPY IDMS IDMS-STATUS.
IDMS-ABORT SECTION.
    DISPLAY 'ABORTING' UPON SYSERR.
`)
	require.Empty(t, build(s, "-free", "main.cbl"))
	playSteps(s, `p: GO -> NO CURRENCY
		a: IDMSBIND -> 0000
		a: IDMSREADY ALL EXCLUSIVE UPDATE -> waits
		p: ON -> abend 0606 ABORTING
		a: resumes -> 0000
		a: IDMSFINISH -> 0000
		p: GO -> NO CURRENCY
		p: PLAIN -> abend 0923 ERROR-STATUS 0923 is not handled`)
}

func TestStatusRoutines(t *testing.T) {
	t.Parallel()
	const head = `PROGRAM-ID. MAIN. ENVIRONMENT DIVISION. IDMS-CONTROL SECTION. PROTOCOL. MODE IS BATCH-AUTOSTATUS.
DATA DIVISION. SCHEMA SECTION. DB EMPSS01 WITHIN EMPSCHM.
WORKING-STORAGE SECTION. 01 COPY IDMS SUBSCHEMA-CTRL.
01 X PIC X. 88 SEEN VALUE 'Y'.
PROCEDURE DIVISION. MAIN SECTION.
`
	for name, c := range map[string]struct{ procedure, want string }{
		"a paragraph after the routine is no part of it": {
			"BIND RUN-UNIT. DISPLAY 'BOUND'. STOP RUN.\nCOPY IDMS IDMS-STATUS.\nIDMS-ABORT. DISPLAY 'NEVER'.", "BOUND\n"},
		"the program's own routine does not perform itself": {
			"READY.\nIDMS-STATUS SECTION. P. DISPLAY ERROR-STATUS. ROLLBACK. STOP RUN.", "0977\n"},
		"nor does IDMS-ABORT": {
			"READY.\nCOPY IDMS IDMS-STATUS.\nIDMS-ABORT. DISPLAY ERROR-STATUS. FINISH. ROLLBACK. STOP RUN.", "0977\n"},
		"an ON clause follows SET": {
			"READY ON DB-STATUS-OK SET SEEN TO TRUE ON ANY-STATUS DISPLAY 'FAILED'. STOP RUN.\nCOPY IDMS IDMS-STATUS.", "FAILED\n"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s := newSpace(t)
			s.WriteFile("main.cbl", head+c.procedure+"\n")
			build(s, "-free", "main.cbl")
			require.Equal(t, c.want, s.Run("./program").Succeed())
		})
	}
}

// A handler that shows DB-CONDITION must not let other statements fail unseen.
func TestOnlyTheMainLinePollsTheCondition(t *testing.T) {
	t.Parallel()
	const show = "\nSHOW. EXIT. DISPLAY DB-CONDITION."
	for procedure, abends := range map[string]bool{
		"READY ON ERROR DISPLAY DB-CONDITION. FIND CURRENT.":                                                                true,
		"READY ON ERROR GO TO SHOW. FIND CURRENT." + show:                                                                   true,
		"READY ON ERROR PERFORM S. FIND CURRENT. S SECTION." + show:                                                         true,
		"M SECTION. PERFORM S. S SECTION. READY ERROR GO SHOW. FIND CURRENT." + show:                                        true,
		"DECLARATIVES. D SECTION. USE FOR DB-EXCEPTION ON DBM$_END." + show + " END DECLARATIVES. M SECTION. FIND CURRENT.": true,
		"READY ON ERROR PERFORM SHOW. FIND CURRENT. PERFORM SHOW." + show:                                                   false,
		"READY ON ERROR STOP RUN END-READY FIND CURRENT IF DBM-CRUN-NULL STOP RUN.":                                         false,
	} {
		text := string(translated(t, program(codasyl, procedure), translate.Options{}).Text)
		require.Equal(t, abends, strings.Contains(text, "CICSABEND"), procedure)
	}
}

func TestDataLayerSharesTheRunUnit(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	s.WriteFile("main.cbl", program(idms, "BIND RUN-UNIT READY CALL 'STORE' KEEP EXCLUSIVE CURRENT DISPLAY ERROR-STATUS."))
	s.WriteFile("store.cbl", `PROGRAM-ID. STORE. DATA DIVISION. WORKING-STORAGE SECTION.
COPY IDMSCTRL REPLACING ==SUBSCHEMA-CTRL.== BY ==SUBSCHEMA-CTRL EXTERNAL.==.
PROCEDURE DIVISION. CALL 'IDMSREADY' USING SUBSCHEMA-CTRL DISPLAY ERROR-STATUS.
`)
	require.Empty(t, build(s, "-free", "main.cbl", "store.cbl"))
	require.Equal(t, "0928\n0606\n", s.Run("./program").Succeed())
}

func TestCodasylFailureWithNoPhrase(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	s.WriteFile("main.cbl", program(codasyl, `DECLARATIVES.
AT-THE-END SECTION. USE FOR DB-EXCEPTION ON DBM$_END DBM$_DUPNOTALL.
    DISPLAY '= END'.
END DECLARATIVES.
MAIN SECTION.
    ACCEPT X
    READY EXCLUSIVE UPDATE
    FIND FIRST WITHIN K NOT AT END DISPLAY 'NEVER'.
    ACCEPT X
    EXEC CICS DELAY END-EXEC
    CALL 'OTHERS'
    ACCEPT X
    FIND CURRENT AT END DISPLAY 'NEVER'.
    DISPLAY 'NEVER'.
END PROGRAM P.
PROGRAM-ID. OTHERS. `+codasyl+`PROCEDURE DIVISION. DECLARATIVES.
ANYTHING SECTION. USE FOR DB-EXCEPTION.
    DISPLAY '= OTHER'.
END DECLARATIVES.
MAIN SECTION. FREE CURRENT WITHIN NOWHERE. END PROGRAM OTHERS.`))
	require.Empty(t, build(s, "-free", "main.cbl"))
	playSteps(s, `a: DBMSBIND -> SUCCESS
		a: DBMSREADY -> SUCCESS
		p: GO -> abend DBMS main.cbl:9: the failure of READY is not handled
		a: DBMSCOMMIT -> SUCCESS
		p: GO -> END
		p: GO -> OTHER
		p: GO -> abend DBMS the failure of FIND`)
}

// A phrase belongs to the nearest statement that can take it.
func TestPhrasesAmongOtherStatements(t *testing.T) {
	t.Parallel()
	s := newSpace(t)
	s.WriteFile("two", "1\n2\n")
	s.WriteFile("main.cbl", program("ENVIRONMENT DIVISION. INPUT-OUTPUT SECTION. FILE-CONTROL. SELECT F ASSIGN 'two' LINE SEQUENTIAL.\n"+
		codasyl+"FILE SECTION. FD F. 01 R PIC X. ", `OPEN INPUT F READY
PERFORM 3 TIMES
    READ F AT END FREE ALL DISPLAY 'eof' NOT AT END
        FIND FIRST WITHIN K AT END
            EVALUATE R WHEN '1' DISPLAY 'one' WHEN OTHER
                ADD 1 TO N ON SIZE ERROR DISPLAY 'NEVER' NOT ON SIZE ERROR DISPLAY 'two'
        ON ERROR DISPLAY 'NEVER'
END-PERFORM
EVALUATE N WHEN 1 FIND CURRENT ON ERROR PERFORM SAY PERFORM SAY 2 TIMES WHEN 2 DISPLAY 'NEVER' END-EVALUATE
IF N = 1 FIND CURRENT ON ERROR IF N = 2 DISPLAY 'NEVER' ELSE NEXT SENTENCE ELSE DISPLAY 'NEVER'.
CLOSE F STOP RUN.
SAY. DISPLAY 'say'.`))
	build(s, "-free", "main.cbl")
	require.Equal(t, "one two eof say say say", strings.Join(strings.Fields(s.Run("./program").Succeed()), " "))
}
