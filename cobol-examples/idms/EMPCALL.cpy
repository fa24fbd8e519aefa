      *> Has the data layer do DL-VERB to an employee. IDMS-STATUS
      *> abends after a failure, which frees longterm locks too.
       CALL-DATA-LAYER.
           SET DL-IDMS TO TRUE
           MOVE "EMPLOYEE" TO DL-TYPE
           MOVE EMPLOYEE TO DL-DATA
           CALL "DATALAYER" USING DL-VERB DL-REQUEST SUBSCHEMA-CTRL
           PERFORM IDMS-STATUS
           IF DL-NOT-FOUND
               DISPLAY "no such employee" UPON SYSERR
               MOVE "0326" TO ERROR-STATUS
               PERFORM IDMS-STATUS
           END-IF
           MOVE DL-DATA TO EMPLOYEE
           MOVE EMP-SALARY TO SHOWN-SALARY.
