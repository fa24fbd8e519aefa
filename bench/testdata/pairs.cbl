      *> The pair from COBOL. pair.c calls it, to time it in turn with
      *> the others: each call makes 1,024 pairs.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. PAIRS.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY DFHEIBLK.
       01  NAME-LENGTH        PIC S9(4) COMP VALUE 16.
       LINKAGE SECTION.
       01  NAMES.
           05  FILLER OCCURS 1024 INDEXED BY N.
               10  A-NAME     PIC X(16).
               10  FILLER     PIC X.
       PROCEDURE DIVISION USING NAMES.
           PERFORM VARYING N FROM 1 BY 1 UNTIL N > 1024
               CALL "CICSENQ" USING DFHEIBLK A-NAME(N) NAME-LENGTH
               IF NOT CICS-NORMAL
                   STOP RUN RETURNING 1
               END-IF
               CALL "CICSDEQ" USING DFHEIBLK A-NAME(N) NAME-LENGTH
           END-PERFORM
           GOBACK.
