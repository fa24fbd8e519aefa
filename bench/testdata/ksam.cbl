      *> ksam JOB COUNT [RECORDS]: does a job COUNT times, on the KSAM
      *> file BENCH or the INDEXED file "indexed", and prints the time
      *> of each in ns, and the total in the last record read in order.
      *> Records have 80 bytes and a key of 8 digits.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. KSAMBENCH.
       ENVIRONMENT DIVISION.
       INPUT-OUTPUT SECTION.
       FILE-CONTROL.
           SELECT PEER ASSIGN TO "indexed" ORGANIZATION INDEXED
               ACCESS DYNAMIC RECORD KEY PEER-KEY
               FILE STATUS PEER-STATUS.
       DATA DIVISION.
       FILE SECTION.
       FD  PEER.
       01  PEER-RECORD.
           05  PEER-KEY        PIC 9(8).
           05  PEER-TOTAL      PIC 9(8).
           05  FILLER          PIC X(64).
       WORKING-STORAGE SECTION.
       COPY KSAMFILE.
       COPY KSAMSTAT.
       01  REC.
           05  REC-KEY         PIC 9(8) VALUE 0.
           05  REC-TOTAL       PIC 9(8) VALUE 0.
           05  FILLER          PIC X(64).
       01  WANTED              PIC 9(8) VALUE 0.
       01  REC-SIZE            PIC S9(4) COMP VALUE 80.
       01  ONE                 PIC S9(4) COMP VALUE 1.
       01  PEER-STATUS         PIC XX.
       01  TURN                PIC S9(9) COMP-5.
       01  JOB                 PIC X(20).
       01  ROUNDS              PIC 9(9) COMP-5.
       01  RECORD-COUNT        PIC 9(9) COMP-5 VALUE 1.
       01  N                   PIC 9(9) COMP-5 VALUE 0.
       01  STRIDE              PIC 9(9) COMP-5.
       01  CLOCK.
           05  CLOCK-SECONDS   PIC S9(18) COMP-5.
           05  CLOCK-NANOS     PIC S9(18) COMP-5.
       01  ELAPSED             PIC S9(18) COMP-5 VALUE 0.
       01  EACH-TIME           PIC Z(11)9.9.
       01  WHY                 PIC X(200).

       PROCEDURE DIVISION.
           ACCEPT JOB FROM ARGUMENT-VALUE
           ACCEPT ROUNDS FROM ARGUMENT-VALUE
           ACCEPT RECORD-COUNT FROM ARGUMENT-VALUE
      *> A prime stride visits every key, each far from the last.
           COMPUTE STRIDE = FUNCTION MOD(618041, RECORD-COUNT)
           MOVE "BENCH" TO FILENAME
           SET CK-INPUT-OUTPUT CK-DYNAMIC TO TRUE
           EVALUATE JOB
           WHEN "write"
           WHEN "keyed"
           WHEN "update"
               CALL "CKOPENSHR" USING FILETABLE CK-STATUS
               PERFORM CHECK-KSAM
           WHEN "next"
               SET CK-INPUT TO TRUE
               CALL "CKOPEN" USING FILETABLE CK-STATUS
               PERFORM CHECK-KSAM
           WHEN "peer-write"
               OPEN OUTPUT PEER
           WHEN "peer-next"
               OPEN INPUT PEER
           WHEN "peer-update"
               CALL "creat" USING Z"turn" BY VALUE 384 RETURNING TURN
           END-EVALUATE
           PERFORM READ-CLOCK
           EVALUATE JOB
           WHEN "write"
               CALL "CKLOCK" USING FILETABLE CK-STATUS ONE
               PERFORM KSAM-WRITE ROUNDS TIMES
           WHEN "keyed"       PERFORM KSAM-KEYED ROUNDS TIMES
           WHEN "next"        PERFORM KSAM-NEXT ROUNDS TIMES
           WHEN "update"      PERFORM KSAM-UPDATE ROUNDS TIMES
           WHEN "peer-write"  PERFORM PEER-WRITE ROUNDS TIMES
           WHEN "peer-next"   PERFORM PEER-NEXT ROUNDS TIMES
           WHEN "peer-update" PERFORM PEER-UPDATE ROUNDS TIMES
           WHEN OTHER         STOP RUN RETURNING 2
           END-EVALUATE
           PERFORM READ-CLOCK
           COMPUTE EACH-TIME = ELAPSED / ROUNDS
           DISPLAY "each " EACH-TIME
           IF JOB = "next"
               DISPLAY "total " REC-TOTAL
           END-IF
           IF JOB = "peer-next"
               DISPLAY "total " PEER-TOTAL
           END-IF
           IF JOB = "peer-write" OR "peer-next"
               CLOSE PEER
           END-IF
           STOP RUN RETURNING 0.

      *> The second reading leaves the time since the first.
       READ-CLOCK.
           CALL "clock_gettime" USING BY VALUE 1 BY REFERENCE CLOCK
           COMPUTE ELAPSED =
               CLOCK-SECONDS * 1000000000 + CLOCK-NANOS - ELAPSED.

       NEXT-KEY.
           ADD STRIDE TO N
           IF N >= RECORD-COUNT
               SUBTRACT RECORD-COUNT FROM N
           END-IF
           MOVE N TO WANTED.

       KSAM-WRITE.
           PERFORM NEXT-KEY
           MOVE WANTED TO REC-KEY
           CALL "CKWRITE" USING FILETABLE CK-STATUS REC REC-SIZE
           PERFORM CHECK-KSAM.

       KSAM-KEYED.
           PERFORM NEXT-KEY
           CALL "CKREADBYKEY" USING FILETABLE CK-STATUS REC WANTED ONE
               REC-SIZE
           PERFORM CHECK-KSAM.

       KSAM-NEXT.
           CALL "CKREAD" USING FILETABLE CK-STATUS REC REC-SIZE
           PERFORM CHECK-KSAM.

       KSAM-UPDATE.
           CALL "CKLOCK" USING FILETABLE CK-STATUS ONE
           PERFORM CHECK-KSAM
           PERFORM KSAM-KEYED
           ADD 1 TO REC-TOTAL
           CALL "CKREWRITE" USING FILETABLE CK-STATUS REC REC-SIZE
           PERFORM CHECK-KSAM
           CALL "CKUNLOCK" USING FILETABLE CK-STATUS
           PERFORM CHECK-KSAM.

       PEER-WRITE.
           WRITE PEER-RECORD FROM REC
           PERFORM CHECK-PEER
           ADD 1 TO REC-KEY.

       PEER-NEXT.
           READ PEER NEXT
           PERFORM CHECK-PEER.

      *> Writers that have the file open together lose updates, so each
      *> update opens it, under a lock: flock's 2 is LOCK_EX, 8 LOCK_UN.
       PEER-UPDATE.
           CALL "flock" USING BY VALUE TURN 2
           OPEN I-O PEER
           PERFORM CHECK-PEER
           PERFORM NEXT-KEY
           MOVE WANTED TO PEER-KEY
           READ PEER
           PERFORM CHECK-PEER
           ADD 1 TO PEER-TOTAL
           REWRITE PEER-RECORD
           PERFORM CHECK-PEER
           CLOSE PEER
           CALL "flock" USING BY VALUE TURN 8.

       CHECK-KSAM.
           IF NOT CK-OK
               CALL "LLMESSAGE" USING WHY
               DISPLAY FUNCTION TRIM(WHY) UPON SYSERR
               STOP RUN RETURNING 1
           END-IF.

       CHECK-PEER.
           IF PEER-STATUS NOT = "00"
               DISPLAY "file status " PEER-STATUS UPON SYSERR
               STOP RUN RETURNING 1
           END-IF.
