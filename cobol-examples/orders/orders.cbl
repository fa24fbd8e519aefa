      *> Order entry on a shared KSAM file with alternate keys. Any
      *> number of clerks may run it at once.
      *>
      *>   legacylock ksam build - <orders.build
      *>   legacylock ksam load ORDERS orders.txt
      *>
      *>   orders add CUSTOMER PART QUANTITY YYYYMMDD
      *>   orders ship NUMBER
      *>   orders cancel NUMBER
      *>   orders customer CUSTOMER     in order of entry
      *>   orders due YYYYMMDD          open orders due by that day
       IDENTIFICATION DIVISION.
       PROGRAM-ID. ORDERS.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY KSAMFILE.
       COPY KSAMSTAT.
       COPY ORDERREC.
       01  ORDER-SIZE              PIC S9(4) COMP VALUE 45.
       01  NUMBER-KEY              PIC S9(4) COMP VALUE 1.
       01  CUSTOMER-KEY            PIC S9(4) COMP VALUE 7.
       01  DUE-KEY                 PIC S9(4) COMP VALUE 17.
       01  DUE-SIZE                PIC S9(4) COMP VALUE 8.
       01  GREATER-THAN            PIC S9(4) COMP VALUE 1.
       01  WAIT-FOR-LOCK           PIC S9(4) COMP VALUE 1.
       01  REQUEST                 PIC X(10).
       01  WANTED.
           05  WANTED-NUMBER       PIC 9(6).
           05  WANTED-CUSTOMER     PIC X(10).
           05  WANTED-DUE          PIC 9(8).
           05  WANTED-PART         PIC X(10).
           05  WANTED-QUANTITY     PIC 9(4).
       01  NO-DATE                 PIC 9(8) VALUE 0.
       01  WORD                    PIC X(80).
       01  WORD-LIMIT              PIC 99.
       01  WHY                     PIC X(200).

       PROCEDURE DIVISION.
           ACCEPT REQUEST FROM ARGUMENT-VALUE
           MOVE "ORDERS" TO FILENAME
           SET CK-INPUT-OUTPUT CK-DYNAMIC TO TRUE
           CALL "CKOPENSHR" USING FILETABLE CK-STATUS
           PERFORM CHECK-STATUS
           EVALUATE REQUEST
               WHEN "add"      PERFORM ADD-ORDER
               WHEN "ship"     PERFORM SHIP-ORDER
               WHEN "cancel"   PERFORM CANCEL-ORDER
               WHEN "customer" PERFORM LIST-CUSTOMER
               WHEN "due"      PERFORM LIST-DUE
               WHEN OTHER
                   MOVE "give add, ship, cancel, customer or due" TO WHY
                   PERFORM GIVE-UP
           END-EVALUATE
      *> The close frees the lock.
           CALL "CKCLOSE" USING FILETABLE CK-STATUS
           PERFORM CHECK-STATUS
           STOP RUN.

      *> The number is taken before the order is written, so a kill
      *> between the two leaves a gap and never a number used twice.
       ADD-ORDER.
           PERFORM ACCEPT-NAME
           MOVE WORD TO WANTED-CUSTOMER
           PERFORM ACCEPT-NAME
           MOVE WORD TO WANTED-PART
           MOVE 4 TO WORD-LIMIT
           PERFORM ACCEPT-DIGITS
           COMPUTE WANTED-QUANTITY = FUNCTION NUMVAL(WORD)
           PERFORM ACCEPT-DATE
           MOVE 0 TO WANTED-NUMBER
           PERFORM LOCK-AND-READ
           ADD 1 TO LAST-NUMBER
           MOVE LAST-NUMBER TO WANTED-NUMBER
           PERFORM REWRITE-ORDER
           MOVE WANTED TO ORDER-RECORD
           SET ORDER-OPEN TO TRUE
           CALL "CKWRITE" USING FILETABLE CK-STATUS ORDER-RECORD
               ORDER-SIZE
           PERFORM CHECK-STATUS
           PERFORM SHOW-ORDER.

       SHIP-ORDER.
           PERFORM LOCK-OPEN-ORDER
           SET ORDER-SHIPPED TO TRUE
           PERFORM REWRITE-ORDER
           PERFORM SHOW-ORDER.

       CANCEL-ORDER.
           PERFORM LOCK-OPEN-ORDER
           CALL "CKDELETE" USING FILETABLE CK-STATUS
           PERFORM CHECK-STATUS
           DISPLAY ORDER-NUMBER " is cancelled".

      *> Reads need no lock. The CKREAD after a CKREADBYKEY gives that
      *> same record, and status 02 says that the customer has another.
       LIST-CUSTOMER.
           PERFORM ACCEPT-NAME
           MOVE WORD TO WANTED-CUSTOMER
           CALL "CKREADBYKEY" USING FILETABLE CK-STATUS ORDER-RECORD
               WANTED-CUSTOMER CUSTOMER-KEY ORDER-SIZE
           IF NOT CK-NOT-FOUND
               PERFORM CHECK-STATUS
               PERFORM WITH TEST AFTER UNTIL NOT CK-OK-DUPLICATE
                   PERFORM READ-NEXT
                   IF CK-SUCCESS AND ORDER-CUSTOMER = WANTED-CUSTOMER
                       PERFORM SHOW-ORDER
                   END-IF
               END-PERFORM
           END-IF.

       LIST-DUE.
           PERFORM ACCEPT-DATE
           CALL "CKSTART" USING FILETABLE CK-STATUS GREATER-THAN NO-DATE
               DUE-KEY DUE-SIZE
           IF NOT CK-NOT-FOUND
               PERFORM CHECK-STATUS
               PERFORM READ-NEXT
               PERFORM UNTIL CK-END OR ORDER-DUE > WANTED-DUE
                   IF ORDER-OPEN
                       PERFORM SHOW-ORDER
                   END-IF
                   PERFORM READ-NEXT
               END-PERFORM
           END-IF.

       LOCK-OPEN-ORDER.
           MOVE 6 TO WORD-LIMIT
           PERFORM ACCEPT-DIGITS
           COMPUTE WANTED-NUMBER = FUNCTION NUMVAL(WORD)
           PERFORM LOCK-AND-READ
           IF NOT ORDER-OPEN
               MOVE "that order is not open" TO WHY
               PERFORM GIVE-UP
           END-IF.

       LOCK-AND-READ.
           CALL "CKLOCK" USING FILETABLE CK-STATUS WAIT-FOR-LOCK
           PERFORM CHECK-STATUS
           CALL "CKREADBYKEY" USING FILETABLE CK-STATUS ORDER-RECORD
               WANTED-NUMBER NUMBER-KEY ORDER-SIZE
           PERFORM CHECK-STATUS.

       READ-NEXT.
           CALL "CKREAD" USING FILETABLE CK-STATUS ORDER-RECORD
               ORDER-SIZE
           IF NOT CK-END
               PERFORM CHECK-STATUS
           END-IF.

       REWRITE-ORDER.
           CALL "CKREWRITE" USING FILETABLE CK-STATUS ORDER-RECORD
               ORDER-SIZE
           PERFORM CHECK-STATUS.

       SHOW-ORDER.
           DISPLAY ORDER-NUMBER " " ORDER-CUSTOMER " " ORDER-DUE " "
               ORDER-PART " " ORDER-QUANTITY " "
               FUNCTION TRIM(ORDER-STATE).

       ACCEPT-NAME.
           MOVE 10 TO WORD-LIMIT
           PERFORM ACCEPT-WORD.

       ACCEPT-DATE.
           MOVE 8 TO WORD-LIMIT
           PERFORM ACCEPT-DIGITS
           COMPUTE WANTED-DUE = FUNCTION NUMVAL(WORD)
           IF FUNCTION TEST-DATE-YYYYMMDD(WANTED-DUE) NOT = 0
               MOVE "write the date as YYYYMMDD" TO WHY
               PERFORM GIVE-UP
           END-IF.

       ACCEPT-DIGITS.
           PERFORM ACCEPT-WORD
           IF FUNCTION TRIM(WORD) IS NOT NUMERIC
               MOVE "a number is not all digits" TO WHY
               PERFORM GIVE-UP
           END-IF.

       ACCEPT-WORD.
           MOVE SPACES TO WORD
           ACCEPT WORD FROM ARGUMENT-VALUE
           IF WORD = SPACES OR WORD(WORD-LIMIT + 1:) NOT = SPACES
               MOVE "an argument is missing or too long" TO WHY
               PERFORM GIVE-UP
           END-IF.

       CHECK-STATUS.
           IF NOT CK-SUCCESS
               CALL "LLMESSAGE" USING WHY
               PERFORM GIVE-UP
           END-IF.

       GIVE-UP.
           DISPLAY "orders: " FUNCTION TRIM(WHY) UPON SYSERR
           STOP RUN RETURNING 1.
