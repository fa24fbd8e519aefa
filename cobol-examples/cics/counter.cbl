      *> Adds to a counter in the common work area, under ENQ.
      *>
      *>   legacylock cobc -x counter.cbl
      *>   ./counter 100 & ./counter 100 & wait
      *>   ./counter TOTAL                 prints 200
      *>
      *> "./counter 100 NOENQ" leaves the ENQ out, and two of those
      *> lose updates. "./counter RESET" puts the counter back to 0.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. COUNTER.

       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  WS-LOCK-NAME            PIC X(7) VALUE "COUNTER".
       01  WS-ACTION               PIC X(9) VALUE SPACES.
       01  WS-LOCKING              PIC X(9) VALUE SPACES.
           88  WITH-ENQ            VALUE SPACES.
           88  WITHOUT-ENQ         VALUE "NOENQ".
       01  WS-ROUNDS               PIC 9(9).
       01  WS-COUNT                PIC S9(9) COMP.
       01  WS-SHOWN                PIC Z(8)9.

       LINKAGE SECTION.
       01  CWA.
           05  CWA-COUNT           PIC S9(9) COMP.

       PROCEDURE DIVISION.
       MAIN.
           ACCEPT WS-ACTION FROM ARGUMENT-VALUE
           ACCEPT WS-LOCKING FROM ARGUMENT-VALUE
           EXEC CICS ADDRESS CWA(ADDRESS OF CWA) END-EXEC
           EVALUATE TRUE
               WHEN WS-ACTION = "TOTAL"
                   MOVE CWA-COUNT TO WS-SHOWN
                   DISPLAY FUNCTION TRIM(WS-SHOWN)
               WHEN WS-ACTION = "RESET"
                   MOVE 0 TO CWA-COUNT
               WHEN FUNCTION TRIM(WS-ACTION) IS NUMERIC
                       AND (WITH-ENQ OR WITHOUT-ENQ)
                   MOVE FUNCTION NUMVAL(WS-ACTION) TO WS-ROUNDS
                   PERFORM ONE-ROUND WS-ROUNDS TIMES
               WHEN OTHER
                   DISPLAY "usage: counter ROUNDS [NOENQ] | TOTAL"
                       " | RESET" UPON SYSERR
                   MOVE 2 TO RETURN-CODE
           END-EVALUATE
           EXEC CICS RETURN END-EXEC.

       ONE-ROUND.
           IF WITH-ENQ
               EXEC CICS ENQ RESOURCE(WS-LOCK-NAME)
                   LENGTH(LENGTH OF WS-LOCK-NAME)
               END-EXEC
           END-IF
           MOVE CWA-COUNT TO WS-COUNT
      *>   The delay stands for the work between a read and a write.
           EXEC CICS DELAY FOR MILLISECS(1) END-EXEC
           ADD 1 TO WS-COUNT GIVING CWA-COUNT
           IF WITH-ENQ
               EXEC CICS DEQ RESOURCE(WS-LOCK-NAME)
                   LENGTH(LENGTH OF WS-LOCK-NAME)
               END-EXEC
           END-IF.
