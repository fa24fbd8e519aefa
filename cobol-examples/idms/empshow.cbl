      *> The first half of a pseudo-conversation: shows an employee,
      *> asks to be told what happens to the record, and ends. It holds
      *> no lock while the clerk reads the screen.
      *>
      *>   LEGACYLOCK_TERMINAL=DESK1 ./empshow 7
       IDENTIFICATION DIVISION.
       PROGRAM-ID. EMPSHOW.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY IDMSCTRL.
       COPY IDMSKEEP.
       COPY DLREQ.
       COPY EMPLOYEE.
       01  SHOWN-SALARY            PIC Z(5)9.
       01  WHY                     PIC X(200).

       PROCEDURE DIVISION.
           ACCEPT DL-DBKEY FROM ARGUMENT-VALUE
           CALL "IDMSBIND" USING SUBSCHEMA-CTRL "EMPSS01"
           PERFORM CHECK-STATUS
           CALL "IDMSREADY" USING SUBSCHEMA-CTRL "EMP-REGION"
               "SHARED RETRIEVAL"
           PERFORM CHECK-STATUS
           MOVE "READ" TO DL-VERB
           PERFORM CALL-DATA-LAYER

      *> The monitor belongs to the terminal, and outlives this process.
           SET KEEP-NOTIFY TO TRUE
           MOVE "ON-SCREEN" TO KEEP-LONGID
           MOVE "EMPLOYEE" TO KEEP-CURRENT
           CALL "IDMSKEEP" USING SUBSCHEMA-CTRL KEEP-REQUEST
           PERFORM CHECK-STATUS

           MOVE "FINISH" TO DL-VERB
           CALL "DATALAYER" USING DL-VERB
           CALL "IDMSFINISH" USING SUBSCHEMA-CTRL
           PERFORM CHECK-STATUS
           DISPLAY "empshow:  " FUNCTION TRIM(EMP-JOB) " earns "
               FUNCTION TRIM(SHOWN-SALARY) "; watching the record"
           STOP RUN.

       CALL-DATA-LAYER.
           SET DL-IDMS TO TRUE
           MOVE "EMPLOYEE" TO DL-TYPE
           MOVE EMPLOYEE TO DL-DATA
           CALL "DATALAYER" USING DL-VERB DL-REQUEST SUBSCHEMA-CTRL
           PERFORM CHECK-STATUS
           IF DL-NOT-FOUND
               DISPLAY "empshow: no such employee" UPON SYSERR
               STOP RUN RETURNING 1
           END-IF
           MOVE DL-DATA TO EMPLOYEE
           MOVE EMP-SALARY TO SHOWN-SALARY.

       CHECK-STATUS.
           IF ANY-ERROR-STATUS
               CALL "LLMESSAGE" USING WHY
               DISPLAY "empshow: " ERROR-STATUS " " FUNCTION TRIM(WHY)
                   UPON SYSERR
               STOP RUN RETURNING 1
           END-IF.
