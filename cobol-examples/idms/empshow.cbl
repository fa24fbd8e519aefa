      *> The first half of a pseudo-conversation: shows an employee,
      *> asks to be told what happens to the record, and ends. It holds
      *> no lock while the clerk reads the screen.
      *>
      *>   LEGACYLOCK_TERMINAL=DESK1 ./empshow 7
       IDENTIFICATION DIVISION.
       PROGRAM-ID. EMPSHOW.
       ENVIRONMENT DIVISION.
       IDMS-CONTROL SECTION.
       PROTOCOL. MODE IS BATCH-AUTOSTATUS.
       DATA DIVISION.
       SCHEMA SECTION.
       DB EMPSS01 WITHIN EMPDEMO.
       WORKING-STORAGE SECTION.
       COPY DLREQ.
       COPY EMPLOYEE.
       01  SHOWN-SALARY            PIC Z(5)9.

       PROCEDURE DIVISION.
           ACCEPT DL-DBKEY FROM ARGUMENT-VALUE.
           BIND RUN-UNIT.
           READY EMP-REGION USAGE-MODE IS RETRIEVAL.
           MOVE "READ" TO DL-VERB.
           PERFORM CALL-DATA-LAYER.
      *> The monitor belongs to the terminal, and outlives this process.
           KEEP LONGTERM 'ON-SCREEN' NOTIFY CURRENT EMPLOYEE.
           FINISH.
           DISPLAY "empshow:  " FUNCTION TRIM(EMP-JOB) " earns "
               FUNCTION TRIM(SHOWN-SALARY) "; watching the record".
           STOP RUN.

       COPY EMPCALL.
       COPY IDMS IDMS-STATUS.
