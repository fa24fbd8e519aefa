      *> Locks two accounts, one after the other, and pauses for Enter
      *> in between. Run two of them to watch a wait, a kill or a
      *> deadlock:
      *>
      *>   legacylock cobc -x transfer.cbl
      *>   ./transfer CASH SAVINGS         in one window
      *>   ./transfer SAVINGS CASH         in another
      *>
      *> A real program would lock the lower name first, and so never
      *> deadlock.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. TRANSFER.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  FROM-ACCOUNT            PIC X(7).
       01  TO-ACCOUNT              PIC X(7).
       01  ANSWER                  PIC X.

       PROCEDURE DIVISION.
           ACCEPT FROM-ACCOUNT FROM ARGUMENT-VALUE
           ACCEPT TO-ACCOUNT FROM ARGUMENT-VALUE
           EXEC CICS ENQ RESOURCE(FROM-ACCOUNT) LENGTH(7) END-EXEC
           ACCEPT ANSWER
           EXEC CICS ENQ RESOURCE(TO-ACCOUNT) LENGTH(7) END-EXEC
           DISPLAY "moved money from " FUNCTION TRIM(FROM-ACCOUNT)
               " to " FUNCTION TRIM(TO-ACCOUNT)
           STOP RUN.
