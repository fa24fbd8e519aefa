      *> Adds 1 to a total in a shared KSAM file, as many times as the
      *> command line says. Run several at once: no update is lost.
      *>
      *>   legacylock ksam build TOTALS --record-size 16 --key B,1,8
      *>   echo "VISITS  00000000" | legacylock ksam load TOTALS
      *>   ./addup 1000 & ./addup 1000 & wait
      *>   legacylock ksam dump TOTALS
       IDENTIFICATION DIVISION.
       PROGRAM-ID. ADDUP.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY KSAMFILE.
       COPY KSAMSTAT.
       01  TOTAL-RECORD.
           05  TOTAL-NAME          PIC X(8).
           05  TOTAL-COUNT         PIC 9(8).
       01  WANTED-NAME             PIC X(8) VALUE "VISITS".
       01  KEY-LOCATION            PIC S9(4) COMP VALUE 1.
       01  TOTAL-SIZE              PIC S9(4) COMP VALUE 16.
       01  WAIT-FOR-LOCK           PIC S9(4) COMP VALUE 1.
       01  ROUNDS                  PIC 9(8) VALUE 1.
       01  WHY                     PIC X(200).

       PROCEDURE DIVISION.
           ACCEPT ROUNDS FROM ARGUMENT-VALUE
           MOVE "TOTALS" TO FILENAME
           SET CK-INPUT-OUTPUT CK-RANDOM TO TRUE
           CALL "CKOPENSHR" USING FILETABLE CK-STATUS
           PERFORM CHECK-STATUS
           PERFORM ADD-ONE ROUNDS TIMES
           CALL "CKCLOSE" USING FILETABLE CK-STATUS
           PERFORM CHECK-STATUS
           STOP RUN.

      *> Lock before reading, or another program may change the record
      *> between the read and the rewrite.
       ADD-ONE.
           CALL "CKLOCK" USING FILETABLE CK-STATUS WAIT-FOR-LOCK
           PERFORM CHECK-STATUS
           CALL "CKREADBYKEY" USING FILETABLE CK-STATUS TOTAL-RECORD
               WANTED-NAME KEY-LOCATION TOTAL-SIZE
           PERFORM CHECK-STATUS
           ADD 1 TO TOTAL-COUNT
           CALL "CKREWRITE" USING FILETABLE CK-STATUS TOTAL-RECORD
               TOTAL-SIZE
           PERFORM CHECK-STATUS
           CALL "CKUNLOCK" USING FILETABLE CK-STATUS
           PERFORM CHECK-STATUS.

       CHECK-STATUS.
           IF NOT CK-SUCCESS
               CALL "LLMESSAGE" USING WHY
               DISPLAY "addup: " FUNCTION TRIM(WHY) UPON SYSERR
               STOP RUN RETURNING 1
           END-IF.
