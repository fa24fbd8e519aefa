      *> Brings every part that is low back up to 20, if the budget on
      *> the command line pays for all of them.
      *>
      *>   ./restock 500
      *>
      *> The first pass puts the low parts in a keeplist. Others may
      *> change any part that the walk has left behind, but not those.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. RESTOCK.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY DBMSCTRL.
       COPY DLREQ.
       01  PART.
           05  PART-NAME           PIC X(20).
           05  PART-STOCK          PIC 9(4).
               88  PART-IS-LOW     VALUE 0 THRU 9.
           05  PART-PRICE          PIC 9(4).
       01  FULL-STOCK              PIC 9(4) VALUE 20.
       01  BUDGET                  PIC 9(8).
       01  COST                    PIC 9(8) VALUE 0.
       01  SHOWN                   PIC Z(7)9.
       01  WHY                     PIC X(200).

       PROCEDURE DIVISION.
           ACCEPT BUDGET FROM ARGUMENT-VALUE
           CALL "DBMSBIND" USING DB-CTRL "PARTSS1"
           PERFORM CHECK-CONDITION
           CALL "DBMSREADY" USING DB-CTRL "MAKE" "CONCURRENT UPDATE" "Y"
           PERFORM CHECK-CONDITION
           PERFORM KEEP-LOW-PARTS
           PERFORM ORDER-KEPT-PARTS

      *> The data layer goes first, while the locks hide its changes.
           MOVE COST TO SHOWN
           IF COST > BUDGET
               MOVE "ROLLBACK" TO DL-VERB
               CALL "DATALAYER" USING DL-VERB
               CALL "DBMSROLLBACK" USING DB-CTRL
               PERFORM CHECK-CONDITION
               DISPLAY "restock: " FUNCTION TRIM(SHOWN)
                   " is over the budget; rolled back"
           ELSE
               MOVE "COMMIT" TO DL-VERB
               CALL "DATALAYER" USING DL-VERB
               CALL "DBMSCOMMIT" USING DB-CTRL
               PERFORM CHECK-CONDITION
               DISPLAY "restock: spent " FUNCTION TRIM(SHOWN)
           END-IF
           STOP RUN.

       KEEP-LOW-PARTS.
           MOVE 0 TO DL-DBKEY
           MOVE "READ NEXT" TO DL-VERB
           PERFORM CALL-DATA-LAYER
           PERFORM UNTIL DL-NOT-FOUND
               IF PART-IS-LOW
                   CALL "DBMSKEEP" USING DB-CTRL "LOW-PARTS"
                   PERFORM CHECK-CONDITION
               END-IF
               PERFORM CALL-DATA-LAYER
           END-PERFORM.

      *> FREE moves the later entries up, so the next is always first.
       ORDER-KEPT-PARTS.
           CALL "DBMSFIND" USING DB-CTRL "LOW-PARTS" 1 "Y"
           PERFORM UNTIL DBM-END
               PERFORM CHECK-CONDITION
               PERFORM ORDER-PART
               CALL "DBMSFREE" USING DB-CTRL "LOW-PARTS" 1
               PERFORM CHECK-CONDITION
               CALL "DBMSFIND" USING DB-CTRL "LOW-PARTS" 1 "Y"
           END-PERFORM.

       ORDER-PART.
           MOVE DB-KEY TO DL-DBKEY
           MOVE "READ" TO DL-VERB
           PERFORM CALL-DATA-LAYER
           MOVE PART-STOCK TO SHOWN
           DISPLAY "restock: " FUNCTION TRIM(PART-NAME) " is down to "
               FUNCTION TRIM(SHOWN)
           COMPUTE COST = COST + (FULL-STOCK - PART-STOCK) * PART-PRICE
           MOVE FULL-STOCK TO PART-STOCK
           MOVE "MODIFY" TO DL-VERB
           PERFORM CALL-DATA-LAYER.

       CALL-DATA-LAYER.
           SET DL-DBMS TO TRUE
           MOVE "PART" TO DL-TYPE
           MOVE PART TO DL-DATA
           CALL "DATALAYER" USING DL-VERB DL-REQUEST DB-CTRL
           PERFORM CHECK-CONDITION
           MOVE DL-DATA TO PART.

      *> Ending frees the locks, and the data layer has written nothing.
       CHECK-CONDITION.
           IF NOT DBM-SUCCESS
               CALL "LLMESSAGE" USING WHY
               DISPLAY "restock: " FUNCTION TRIM(WHY) UPON SYSERR
               STOP RUN RETURNING 1
           END-IF.
