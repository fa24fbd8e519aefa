      *> Passes payments between programs on a recoverable queue.
      *>
      *>   cobc -x -fstatic-call -I include payqueue.cbl \
      *>        -L build -llegacylock
      *>   export LD_LIBRARY_PATH=build LEGACYLOCK_TS_RECOVERABLE=PAY
      *>   ./payqueue add 1200.50 80     queues them all, or none
      *>   ./payqueue pay                empties the queue
       IDENTIFICATION DIVISION.
       PROGRAM-ID. PAYQUEUE.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY DFHEIBLK.
       01  QUEUE-NAME                 PIC X(16) VALUE "PAYMENTS".
       01  PAYMENT.
           05  AMOUNT                 PIC 9(7)V99.
       01  ITEM-LENGTH                PIC S9(4) COMP.
       01  ITEM                       PIC S9(8) COMP.
       01  END-MARK                   PIC S9(8) COMP.
       01  ARGUMENT                   PIC X(20).
       01  ARGUMENT-COUNT             PIC 9(4).
       01  SHOWN-COUNT                PIC Z(3)9.
       01  SHOWN-AMOUNT               PIC Z(6)9.99.
       01  WHY                        PIC X(200).
       PROCEDURE DIVISION.
           ACCEPT ARGUMENT FROM ARGUMENT-VALUE
           IF ARGUMENT = "pay"
               PERFORM PAY-ALL
           ELSE
               PERFORM ADD-PAYMENTS
           END-IF
           STOP RUN.

       ADD-PAYMENTS.
           ACCEPT ARGUMENT-COUNT FROM ARGUMENT-NUMBER
           SUBTRACT 1 FROM ARGUMENT-COUNT
           PERFORM ARGUMENT-COUNT TIMES
               ACCEPT ARGUMENT FROM ARGUMENT-VALUE
               IF FUNCTION TEST-NUMVAL(ARGUMENT) NOT = 0
                   CALL "CICSSYNC" USING DFHEIBLK "Y"
                   DISPLAY FUNCTION TRIM(ARGUMENT)
                       " is not an amount; nothing was queued"
                   STOP RUN RETURNING 8
               END-IF
               MOVE FUNCTION NUMVAL(ARGUMENT) TO AMOUNT
               PERFORM WRITE-PAYMENT
           END-PERFORM
      *>   A kill before this leaves none of them on the queue.
           CALL "CICSSYNC" USING DFHEIBLK
           PERFORM CHECK-RESPONSE
           MOVE ARGUMENT-COUNT TO SHOWN-COUNT
           DISPLAY "queued " FUNCTION TRIM(SHOWN-COUNT) " payments".

       PAY-ALL.
      *>   A read would see payments that may yet be backed out. Writing
      *>   an end mark first waits for their writer, and keeps out more.
           MOVE 0 TO AMOUNT
           PERFORM WRITE-PAYMENT
           MOVE ITEM TO END-MARK
           IF END-MARK = 1
               DISPLAY "nothing to pay"
           END-IF
           PERFORM VARYING ITEM FROM 1 BY 1 UNTIL ITEM = END-MARK
               MOVE LENGTH OF PAYMENT TO ITEM-LENGTH
               CALL "CICSREADQ" USING DFHEIBLK QUEUE-NAME PAYMENT
                   ITEM-LENGTH ITEM
               PERFORM CHECK-RESPONSE
               MOVE AMOUNT TO SHOWN-AMOUNT
               DISPLAY "paid " FUNCTION TRIM(SHOWN-AMOUNT)
           END-PERFORM
           CALL "CICSDELETEQ" USING DFHEIBLK QUEUE-NAME
           PERFORM CHECK-RESPONSE
           CALL "CICSSYNC" USING DFHEIBLK
           PERFORM CHECK-RESPONSE.

       WRITE-PAYMENT.
           CALL "CICSWRITEQ" USING DFHEIBLK QUEUE-NAME PAYMENT
               LENGTH OF PAYMENT ITEM
           PERFORM CHECK-RESPONSE.

      *>   An exit status other than 0 backs the unit of work out.
       CHECK-RESPONSE.
           IF EIBRESP NOT = 0
               CALL "LLMESSAGE" USING WHY
               DISPLAY FUNCTION TRIM(WHY) UPON SYSERR
               STOP RUN RETURNING 12
           END-IF.
