      *> The second half of the pseudo-conversation: saves the salary
      *> that the clerk typed, unless the record has changed since
      *> EMPSHOW put it on the screen.
      *>
      *>   LEGACYLOCK_TERMINAL=DESK1 ./empsave 7 51000
       IDENTIFICATION DIVISION.
       PROGRAM-ID. EMPSAVE.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY IDMSCTRL.
       COPY IDMSKEEP.
       COPY DLREQ.
       COPY EMPLOYEE.
       01  NEW-SALARY              PIC 9(6).
       01  SHOWN-FLAGS             PIC Z9.
       01  SHOWN-SALARY            PIC Z(5)9.
       01  WHY                     PIC X(200).

       PROCEDURE DIVISION.
           ACCEPT DL-DBKEY FROM ARGUMENT-VALUE
           ACCEPT NEW-SALARY FROM ARGUMENT-VALUE
           CALL "IDMSBIND" USING SUBSCHEMA-CTRL "EMPSS01"
           PERFORM CHECK-STATUS
           CALL "IDMSREADY" USING SUBSCHEMA-CTRL "EMP-REGION"
               "SHARED UPDATE"
           PERFORM CHECK-STATUS

      *> The upgrade locks the record and then reads its flags, so no
      *> change can slip in between the two.
           SET KEEP-UPGRADE-EXCLUSIVE TO TRUE
           MOVE "ON-SCREEN" TO KEEP-LONGID
           CALL "IDMSKEEP" USING SUBSCHEMA-CTRL KEEP-REQUEST
               KEEP-NOTIFICATION
           PERFORM CHECK-STATUS
           MOVE KEEP-NOTIFICATION TO SHOWN-FLAGS
           MOVE "READ" TO DL-VERB
           PERFORM CALL-DATA-LAYER
           IF KEEP-CHANGED
               PERFORM SHOW-AGAIN
           ELSE
               PERFORM SAVE-SALARY
           END-IF
           STOP RUN.

      *> A new NOTIFY under the same id ends the lock, and starts the
      *> flags again from 0.
       SHOW-AGAIN.
           SET KEEP-NOTIFY TO TRUE
           MOVE "EMPLOYEE" TO KEEP-CURRENT
           CALL "IDMSKEEP" USING SUBSCHEMA-CTRL KEEP-REQUEST
           PERFORM CHECK-STATUS
           PERFORM FINISH-RUN-UNIT
           DISPLAY "empsave:  flags " FUNCTION TRIM(SHOWN-FLAGS)
               ", changed to " FUNCTION TRIM(SHOWN-SALARY)
               " meanwhile; not saved".

       SAVE-SALARY.
           MOVE NEW-SALARY TO EMP-SALARY
           MOVE "MODIFY" TO DL-VERB
           PERFORM CALL-DATA-LAYER
           PERFORM FINISH-RUN-UNIT
           SET KEEP-RELEASE TO TRUE
           CALL "IDMSKEEP" USING SUBSCHEMA-CTRL KEEP-REQUEST
           PERFORM CHECK-STATUS
           DISPLAY "empsave:  flags " FUNCTION TRIM(SHOWN-FLAGS)
               ", unchanged; saved " FUNCTION TRIM(SHOWN-SALARY).

       FINISH-RUN-UNIT.
           MOVE "FINISH" TO DL-VERB
           CALL "DATALAYER" USING DL-VERB
           CALL "IDMSFINISH" USING SUBSCHEMA-CTRL
           PERFORM CHECK-STATUS.

       CALL-DATA-LAYER.
           SET DL-IDMS TO TRUE
           MOVE "EMPLOYEE" TO DL-TYPE
           MOVE EMPLOYEE TO DL-DATA
           CALL "DATALAYER" USING DL-VERB DL-REQUEST SUBSCHEMA-CTRL
           PERFORM CHECK-STATUS
           IF DL-NOT-FOUND
               DISPLAY "empsave: no such employee" UPON SYSERR
               PERFORM GIVE-UP
           END-IF
           MOVE DL-DATA TO EMPLOYEE
           MOVE EMP-SALARY TO SHOWN-SALARY.

       CHECK-STATUS.
           IF ANY-ERROR-STATUS
               CALL "LLMESSAGE" USING WHY
               DISPLAY "empsave: " ERROR-STATUS " " FUNCTION TRIM(WHY)
                   UPON SYSERR
               PERFORM GIVE-UP
           END-IF.

      *> The longterm lock would outlive this process.
       GIVE-UP.
           SET KEEP-RELEASE TO TRUE
           CALL "IDMSKEEP" USING SUBSCHEMA-CTRL KEEP-REQUEST
           STOP RUN RETURNING 1.
