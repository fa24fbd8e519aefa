      * Runs the step that each line of its input names.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. IDMSSTEPS.
       DATA DIVISION.
       SCHEMA SECTION.
       DB EMPSS01 WITHIN EMPSCHM VERSION 100.
       WORKING-STORAGE SECTION.
       01  WS-STEP                 PIC X(20).
       01  WS-NOTE                 PIC X(40).
       01  WS-KEY                  PIC S9(8) COMP VALUE 1.
       01  WS-FLAGS                PIC S9(8) COMP.
       01  WS-SHOWN                PIC 99.
       01  WS-IDS.
           05  WS-ID               PIC X(4) OCCURS 2.
       01  KEEP_ID                 PIC X(16) VALUE 'WATCH'.
       01  KEEP-OK                 PIC X VALUE 'Y'.
       PROCEDURE DIVISION.
       NEXT-STEP.
           ACCEPT WS-STEP
           MOVE SPACES TO WS-NOTE
           MOVE 'ID-1ID-2' TO WS-IDS
           MOVE 7 TO RETURN-CODE
           PERFORM RUN-STEP
           PERFORM ON-CLAUSES
           IF RETURN-CODE NOT = 7 OR KEEP-OK NOT = 'Y'
               MOVE 'RETURN-CODE' TO WS-NOTE.
           DISPLAY '= ' ERROR-STATUS ' ' WS-NOTE
           GO TO NEXT-STEP.
       RUN-STEP.
           EVALUATE WS-STEP
           WHEN 'BIND' BIND RUN-UNIT
           WHEN 'BIND-FOR' BIND RUN-UNIT FOR EMPSS02
           WHEN 'READY' READY
           WHEN 'READY-UPDATE' READY USAGE-MODE IS UPDATE
           WHEN 'READY-AREAS'
               READY EMP-REGION USAGE-MODE IS PROTECTED UPDATE
               READY ORG-REGION USAGE-MODE EXCLUSIVE RETRIEVAL
           WHEN 'OBTAIN'
               CALL 'IDMSACCESS' USING SUBSCHEMA-CTRL 'OBTAIN'
                   'EMPLOYEE' WS-KEY
               MOVE 7 TO RETURN-CODE
               ADD 1 TO WS-KEY
           WHEN 'KEEP' KEEP CURRENT
           WHEN 'KEEP-RECORD' KEEP EXCLUSIVE CURRENT EMPLOYEE
           WHEN 'KEEP-SET' KEEP EXCLUSIVE CURRENT WITHIN DEPT-EMPLOYEE
           WHEN 'KEEP-NONE' KEEP CURRENT WITHIN ORG-REGION
           WHEN 'COMMIT' COMMIT
           WHEN 'COMMIT-ALL' COMMIT TASK ALL
           WHEN 'CONTINUE' ROLLBACK CONTINUE
           WHEN 'ROLLBACK' ROLLBACK
           WHEN 'FINISH' CALL 'IDMSSUB'
           WHEN 'NOTIFY' KEEP LONGTERM 'WATCH' NOTIFY CURRENT EMPLOYEE
           WHEN 'NOTIFY-SET'
               KEEP LONGTERM (KEEP_ID)
                   NOTIFY CURRENT SET (DEPT-EMPLOYEE);
           WHEN 'TEST'
               KEEP LONGTERM 'WATCH' TEST
                   RETURN NOTIFICATION INTO WS-FLAGS
               PERFORM SHOW-FLAGS
           WHEN 'TEST-PLAIN' KEEP LONGTERM KEEP_ID TEST
           WHEN 'UPGRADE-SHARE' KEEP LONGTERM (KEEP_ID) UPGRADE SHARE;
           WHEN 'UPGRADE'
               KEEP LONGTERM (KEEP_ID) UPGRADE EXCLUSIVE
                   RETURN NOTIFICATION INTO (WS-FLAGS) NODEADLOCK;
               PERFORM SHOW-FLAGS
           WHEN 'SHARE'
               KEEP LONGTERM WS-ID OF WS-IDS(1) SHARE CURRENT EMP-REGION
           WHEN 'EXCLUSIVE'
               KEEP LONGTERM (WS-ID(2)) EXCLUSIVE CURRENT
                   RECORD (EMPLOYEE) WAIT;
           WHEN 'NOWAIT'
               KEEP LONGTERM ('ID-2') EXCLUSIVE CURRENT
                   AREA (EMP-REGION) NOWAIT;
           WHEN 'RELEASE' KEEP LONGTERM 'ID-1' RELEASE
           WHEN 'RELEASE-ALL' KEEP LONGTERM ALL RELEASE
           WHEN 'RELEASE-(ALL)' KEEP LONGTERM (ALL) RELEASE;
           END-EVALUATE.
       ON-CLAUSES.
           IF WS-STEP = 'ON'
               KEEP LONGTERM 'ID-2' EXCLUSIVE CURRENT EMPLOYEE NOWAIT
                   ON KEEP-MUST-WAIT
                       MOVE 'BUSY' TO WS-NOTE
                       IF WS-KEY = 0 MOVE 'NEVER' TO WS-NOTE
                       ELSE MOVE '!' TO WS-NOTE(5:1)
                   ON DB-STATUS-OK
                       PERFORM 2 TIMES MOVE 'GOT' TO WS-NOTE END-PERFORM
           ELSE
               IF WS-STEP = 'ON-END-IF'
                   KEEP CURRENT DEPARTMENT ON ANY-ERROR-STATUS
                       MOVE 'NONE' TO WS-NOTE
               END-IF
               IF WS-STEP = 'ON-STOP'
                   KEEP CURRENT ON DB-REC-NOT-FOUND
                       MOVE 'NEVER' TO WS-NOTE
                       MOVE 'NEVER' TO WS-NOTE.
       SHOW-FLAGS.
           MOVE WS-FLAGS TO WS-SHOWN
           MOVE WS-SHOWN TO WS-NOTE.
       END PROGRAM IDMSSTEPS.

      * A subprogram shares its caller's run unit.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. IDMSSUB.
       DATA DIVISION.
       SCHEMA SECTION.
       DB EMPSS01 WITHIN EMPSCHM.
       PROCEDURE DIVISION.
           MOVE 7 TO RETURN-CODE.
           FINISH.
           GOBACK.
       END PROGRAM IDMSSUB.
