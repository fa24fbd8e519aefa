      *> The second half of the pseudo-conversation: saves the salary
      *> that the clerk typed, unless the record has changed since
      *> EMPSHOW put it on the screen.
      *>
      *>   LEGACYLOCK_TERMINAL=DESK1 ./empsave 7 51000
       IDENTIFICATION DIVISION.
       PROGRAM-ID. EMPSAVE.
       ENVIRONMENT DIVISION.
       IDMS-CONTROL SECTION.
       PROTOCOL. MODE IS BATCH-AUTOSTATUS.
       DATA DIVISION.
       SCHEMA SECTION.
       DB EMPSS01 WITHIN EMPDEMO.
       WORKING-STORAGE SECTION.
       COPY DLREQ.
       COPY EMPLOYEE.
       01  NEW-SALARY              PIC 9(6).
       01  FLAGS                   PIC S9(8) COMP.
           88  ONLY-READ           VALUE 0 THRU 1.
       01  SHOWN-FLAGS             PIC Z9.
       01  SHOWN-SALARY            PIC Z(5)9.

       PROCEDURE DIVISION.
           ACCEPT DL-DBKEY FROM ARGUMENT-VALUE.
           ACCEPT NEW-SALARY FROM ARGUMENT-VALUE.
           BIND RUN-UNIT.
           READY EMP-REGION USAGE-MODE IS UPDATE.
      *> The upgrade locks the record and then reads its flags, so no
      *> change can slip in between the two.
           KEEP LONGTERM 'ON-SCREEN' UPGRADE EXCLUSIVE
               RETURN NOTIFICATION INTO FLAGS.
           MOVE FLAGS TO SHOWN-FLAGS.
           MOVE "READ" TO DL-VERB.
           PERFORM CALL-DATA-LAYER.
           IF ONLY-READ
               PERFORM SAVE-SALARY
           ELSE
               PERFORM SHOW-AGAIN.
           STOP RUN.

      *> A new NOTIFY under the same id ends the lock, and starts the
      *> flags again from 0.
       SHOW-AGAIN.
           KEEP LONGTERM 'ON-SCREEN' NOTIFY CURRENT EMPLOYEE.
           FINISH.
           DISPLAY "empsave:  flags " FUNCTION TRIM(SHOWN-FLAGS)
               ", changed to " FUNCTION TRIM(SHOWN-SALARY)
               " meanwhile; not saved".

       SAVE-SALARY.
           MOVE NEW-SALARY TO EMP-SALARY.
           MOVE "MODIFY" TO DL-VERB.
           PERFORM CALL-DATA-LAYER.
           FINISH.
           KEEP LONGTERM 'ON-SCREEN' RELEASE.
           DISPLAY "empsave:  flags " FUNCTION TRIM(SHOWN-FLAGS)
               ", unchanged; saved " FUNCTION TRIM(SHOWN-SALARY).

       COPY EMPCALL.
       COPY IDMS IDMS-STATUS.
