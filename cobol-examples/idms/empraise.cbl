      *> A batch job that gives an employee a raise. It has no terminal
      *> and knows nothing of the screens that show the record.
      *>
      *>   ./empraise 7 2000
       IDENTIFICATION DIVISION.
       PROGRAM-ID. EMPRAISE.
       ENVIRONMENT DIVISION.
       IDMS-CONTROL SECTION.
       PROTOCOL. MODE IS BATCH-AUTOSTATUS.
       DATA DIVISION.
       SCHEMA SECTION.
       DB EMPSS01 WITHIN EMPDEMO.
       WORKING-STORAGE SECTION.
       COPY DLREQ.
       COPY EMPLOYEE.
       01  RAISE-BY                PIC 9(6).
       01  SHOWN-SALARY            PIC Z(5)9.

       PROCEDURE DIVISION.
           ACCEPT DL-DBKEY FROM ARGUMENT-VALUE.
           ACCEPT RAISE-BY FROM ARGUMENT-VALUE.
           BIND RUN-UNIT.
           READY EMP-REGION USAGE-MODE IS UPDATE.
           MOVE "READ" TO DL-VERB.
           PERFORM CALL-DATA-LAYER.
           ADD RAISE-BY TO EMP-SALARY.
           MOVE "MODIFY" TO DL-VERB.
           PERFORM CALL-DATA-LAYER.
           FINISH.
           DISPLAY "empraise: raised to " FUNCTION TRIM(SHOWN-SALARY).
           STOP RUN.

       COPY EMPCALL.
       COPY IDMS IDMS-STATUS.
