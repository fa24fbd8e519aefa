      *> A batch job that gives an employee a raise. It has no terminal
      *> and knows nothing of the screens that show the record.
      *>
      *>   ./empraise 7 2000
       IDENTIFICATION DIVISION.
       PROGRAM-ID. EMPRAISE.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY IDMSCTRL.
       COPY DLREQ.
       COPY EMPLOYEE.
       01  RAISE-BY                PIC 9(6).
       01  SHOWN-SALARY            PIC Z(5)9.
       01  WHY                     PIC X(200).

       PROCEDURE DIVISION.
           ACCEPT DL-DBKEY FROM ARGUMENT-VALUE
           ACCEPT RAISE-BY FROM ARGUMENT-VALUE
           CALL "IDMSBIND" USING SUBSCHEMA-CTRL "EMPSS01"
           PERFORM CHECK-STATUS
           CALL "IDMSREADY" USING SUBSCHEMA-CTRL "EMP-REGION"
               "SHARED UPDATE"
           PERFORM CHECK-STATUS
           MOVE "READ" TO DL-VERB
           PERFORM CALL-DATA-LAYER
           ADD RAISE-BY TO EMP-SALARY
           MOVE "MODIFY" TO DL-VERB
           PERFORM CALL-DATA-LAYER
           MOVE "FINISH" TO DL-VERB
           CALL "DATALAYER" USING DL-VERB
           CALL "IDMSFINISH" USING SUBSCHEMA-CTRL
           PERFORM CHECK-STATUS
           DISPLAY "empraise: raised to " FUNCTION TRIM(SHOWN-SALARY)
           STOP RUN.

       CALL-DATA-LAYER.
           SET DL-IDMS TO TRUE
           MOVE "EMPLOYEE" TO DL-TYPE
           MOVE EMPLOYEE TO DL-DATA
           CALL "DATALAYER" USING DL-VERB DL-REQUEST SUBSCHEMA-CTRL
           PERFORM CHECK-STATUS
           IF DL-NOT-FOUND
               DISPLAY "empraise: no such employee" UPON SYSERR
               STOP RUN RETURNING 1
           END-IF
           MOVE DL-DATA TO EMPLOYEE
           MOVE EMP-SALARY TO SHOWN-SALARY.

       CHECK-STATUS.
           IF ANY-ERROR-STATUS
               CALL "LLMESSAGE" USING WHY
               DISPLAY "empraise: " ERROR-STATUS " " FUNCTION TRIM(WHY)
                   UPON SYSERR
               STOP RUN RETURNING 1
           END-IF.
