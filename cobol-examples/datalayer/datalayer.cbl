      *> A small data layer for IDMS and CODASYL programs. It shows the
      *> two rules that yours must follow:
      *>
      *> 1. Report each record before you read or change it.
      *> 2. Commit or undo your changes before the locks are freed.
      *>
      *>   CALL "DATALAYER" USING DL-VERB DL-REQUEST control-block
      *>     READ, READ NEXT (of that type, by db-key) or MODIFY
      *>   CALL "DATALAYER" USING DL-VERB
      *>     COMMIT, ROLLBACK, FINISH or SYNCPOINT; this is the call
      *>     that "legacylock translate --data-layer DATALAYER" makes
      *>
      *> The records are in one KSAM file:
      *>
      *>   legacylock ksam build RECORDS --record-size 64 --key B,1,24
      *>
      *> Changes stay in memory until the commit, so a program that is
      *> killed before then has changed nothing. KSAM has no
      *> transactions: a kill during a commit can leave part of it.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. DATALAYER.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY KSAMFILE.
       COPY KSAMSTAT.
       01  RECORD-SIZE             PIC S9(4) COMP VALUE 64.
       01  KEY-SIZE                PIC S9(4) COMP VALUE 24.
       01  KEY-LOCATION            PIC S9(4) COMP VALUE 1.
       01  GREATER-KEY             PIC S9(4) COMP VALUE 1.
       01  WAIT-FOR-LOCK           PIC S9(4) COMP VALUE 1.
       01  STORED-RECORD.
           05  STORED-TYPE         PIC X(16).
           05  STORED-DBKEY        PIC 9(8).
           05  FILLER              PIC X(40).
       01  CHANGES.
           05  CHANGE-COUNT        PIC S9(4) COMP VALUE 0.
               88  CHANGES-FULL    VALUE 1000.
           05  CHANGED-RECORD      OCCURS 1000 INDEXED BY N.
               10  CHANGED-ID      PIC X(24).
               10  FILLER          PIC X(40).
       01  IDMS-VERB               PIC X(16).
       01  DBMS-VERB               PIC X(16).
       01  WHY                     PIC X(200).
       LINKAGE SECTION.
       COPY DLREQ.
       01  CONTROL-BLOCK           PIC X.
       COPY IDMSCTRL.
       COPY DBMSCTRL.

       PROCEDURE DIVISION USING DL-VERB OPTIONAL DL-REQUEST
               OPTIONAL CONTROL-BLOCK.
           IF FILENUMBER = 0
               MOVE "RECORDS" TO FILENAME
               SET CK-INPUT-OUTPUT CK-DYNAMIC TO TRUE
               CALL "CKOPENSHR" USING FILETABLE CK-STATUS
               PERFORM CHECK-KSAM
           END-IF
           EVALUATE DL-VERB
               WHEN "READ"
                   PERFORM READ-RECORD
               WHEN "READ NEXT"
                   PERFORM READ-NEXT-RECORD
               WHEN "MODIFY"
                   PERFORM MODIFY-RECORD
               WHEN "COMMIT"
               WHEN "FINISH"
               WHEN "SYNCPOINT"
                   PERFORM WRITE-CHANGES
               WHEN "ROLLBACK"
                   MOVE 0 TO CHANGE-COUNT
               WHEN OTHER
                   MOVE "unknown verb" TO WHY
                   PERFORM GIVE-UP
           END-EVALUATE
           GOBACK.

      *> A report moves the currencies, so first make sure that there
      *> is a record to report. What that first read saw is not used:
      *> someone may change it before the lock is granted.
       READ-RECORD.
           PERFORM READ-STORED
           IF DL-DONE
               MOVE "OBTAIN" TO IDMS-VERB
               MOVE "FETCH" TO DBMS-VERB
               PERFORM REPORT-RECORD
           END-IF
           IF DL-DONE
               PERFORM READ-STORED
           END-IF
           IF DL-DONE
               MOVE STORED-RECORD TO DL-RECORD
               PERFORM FIND-CHANGE
               IF N <= CHANGE-COUNT
                   MOVE CHANGED-RECORD(N) TO DL-RECORD
               END-IF
           END-IF.

       READ-NEXT-RECORD.
           SET DL-NOT-FOUND TO TRUE
           CALL "CKSTART" USING FILETABLE CK-STATUS GREATER-KEY DL-ID
               KEY-LOCATION KEY-SIZE
           IF NOT CK-NOT-FOUND
               PERFORM CHECK-KSAM
               CALL "CKREAD" USING FILETABLE CK-STATUS STORED-RECORD
                   RECORD-SIZE
               PERFORM CHECK-KSAM
               IF STORED-TYPE = DL-TYPE
                   MOVE STORED-DBKEY TO DL-DBKEY
                   PERFORM READ-RECORD
               END-IF
           END-IF.

       MODIFY-RECORD.
           MOVE "MODIFY" TO IDMS-VERB DBMS-VERB
           PERFORM REPORT-RECORD
           IF DL-DONE
               PERFORM FIND-CHANGE
               IF N > CHANGE-COUNT
                   IF CHANGES-FULL
                       MOVE "too many changes; commit sooner" TO WHY
                       PERFORM GIVE-UP
                   END-IF
                   ADD 1 TO CHANGE-COUNT
               END-IF
               MOVE DL-RECORD TO CHANGED-RECORD(N)
           END-IF.

      *> Rule 1. The call returns when the record is locked.
       REPORT-RECORD.
           SET DL-REFUSED TO TRUE
           IF DL-IDMS
               SET ADDRESS OF SUBSCHEMA-CTRL TO ADDRESS OF CONTROL-BLOCK
               CALL "IDMSACCESS" USING SUBSCHEMA-CTRL IDMS-VERB DL-TYPE
                   DL-DBKEY
               IF DB-STATUS-OK SET DL-DONE TO TRUE END-IF
           ELSE
               SET ADDRESS OF DB-CTRL TO ADDRESS OF CONTROL-BLOCK
               CALL "DBMSACCESS" USING DB-CTRL DBMS-VERB DL-TYPE
                   DL-DBKEY
               IF DBM-SUCCESS SET DL-DONE TO TRUE END-IF
           END-IF.

      *> Rule 2. The program still has its record locks. CKLOCK is only
      *> what KSAM asks of anyone who writes to a shared file.
       WRITE-CHANGES.
           IF CHANGE-COUNT > 0
               CALL "CKLOCK" USING FILETABLE CK-STATUS WAIT-FOR-LOCK
               PERFORM CHECK-KSAM
               PERFORM VARYING N FROM 1 BY 1 UNTIL N > CHANGE-COUNT
                   CALL "CKREWRITE" USING FILETABLE CK-STATUS
                       CHANGED-RECORD(N) RECORD-SIZE
                   PERFORM CHECK-KSAM
               END-PERFORM
               CALL "CKUNLOCK" USING FILETABLE CK-STATUS
               PERFORM CHECK-KSAM
               MOVE 0 TO CHANGE-COUNT
           END-IF.

       READ-STORED.
           CALL "CKREADBYKEY" USING FILETABLE CK-STATUS STORED-RECORD
               DL-ID KEY-LOCATION RECORD-SIZE
           IF CK-NOT-FOUND
               SET DL-NOT-FOUND TO TRUE
           ELSE
               PERFORM CHECK-KSAM
               SET DL-DONE TO TRUE
           END-IF.

       FIND-CHANGE.
           PERFORM VARYING N FROM 1 BY 1
                   UNTIL N > CHANGE-COUNT OR CHANGED-ID(N) = DL-ID
               CONTINUE
           END-PERFORM.

       CHECK-KSAM.
           IF NOT CK-SUCCESS
               CALL "LLMESSAGE" USING WHY
               PERFORM GIVE-UP
           END-IF.

       GIVE-UP.
           DISPLAY "datalayer: " FUNCTION TRIM(DL-VERB) ": "
               FUNCTION TRIM(WHY) UPON SYSERR
           STOP RUN RETURNING 1.
