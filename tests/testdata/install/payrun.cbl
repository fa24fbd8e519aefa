      *> Holds PAYROLL until it reads a line.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. PAYRUN.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  LOCK-NAME   PIC X(7) VALUE "PAYROLL".
       01  REPLY       PIC X.
       PROCEDURE DIVISION.
           EXEC CICS ENQ RESOURCE(LOCK-NAME) LENGTH(7) END-EXEC
           DISPLAY "holding"
           ACCEPT REPLY
           STOP RUN.
