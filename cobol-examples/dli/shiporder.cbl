      *> Ships one order of one customer under DL/I program isolation.
      *>
      *>   cobc -x -fstatic-call -I include shiporder.cbl \
      *>        -L build -llegacylock
      *>   LD_LIBRARY_PATH=build ./shiporder 42 7
      *>
      *> SHIPORDR is the migrated program. SHOPDATA stands where CBLTDLI
      *> stood: it reports each segment, and then serves the call.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. SHIPORDR.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY DLIPCB.
       01  CUSTOMER-NUMBER            PIC 9(6).
       01  ORDER-NUMBER               PIC 9(4).
       01  ORDER-STATE                PIC X(7).
       01  ARGUMENT                   PIC X(10).
       01  WHY                        PIC X(200).
       PROCEDURE DIVISION.
           ACCEPT ARGUMENT FROM ARGUMENT-VALUE
           MOVE FUNCTION NUMVAL(ARGUMENT) TO CUSTOMER-NUMBER
           ACCEPT ARGUMENT FROM ARGUMENT-VALUE
           MOVE FUNCTION NUMVAL(ARGUMENT) TO ORDER-NUMBER

      *>   What the PSB and the DBD used to say.
           MOVE "SHOP" TO PCB-DBD-NAME
           MOVE "GR" TO PCB-PROCOPT
           CALL "DLIPCB" USING DB-PCB "HDAM" "CUSTOMER ORDER"
           PERFORM CHECK-STATUS

      *>   From here no other task is in this customer's record.
           CALL "SHOPDATA" USING "GHU " DB-PCB CUSTOMER-NUMBER
               ORDER-NUMBER ORDER-STATE
           PERFORM CHECK-STATUS
           MOVE "shipped" TO ORDER-STATE
           CALL "SHOPDATA" USING "REPL" DB-PCB CUSTOMER-NUMBER
               ORDER-NUMBER ORDER-STATE
           PERFORM CHECK-STATUS

      *>   Commit your own store first: TERM lets others see the order.
           CALL "DLITERM" USING DB-PCB
           PERFORM CHECK-STATUS
           STOP RUN.

       CHECK-STATUS.
           IF NOT DLI-OK
               CALL "LLMESSAGE" USING WHY
               DISPLAY "status " PCB-STATUS ": " FUNCTION TRIM(WHY)
                   UPON SYSERR
               STOP RUN RETURNING 8
           END-IF.
       END PROGRAM SHIPORDR.

       IDENTIFICATION DIVISION.
       PROGRAM-ID. SHOPDATA.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY DLIPATH.
       LINKAGE SECTION.
       01  DLI-FUNCTION               PIC X(4).
       COPY DLIPCB.
       01  CUSTOMER-KEY               PIC X(6).
       01  ORDER-KEY                  PIC X(4).
       01  ORDER-STATE                PIC X(7).
       PROCEDURE DIVISION USING DLI-FUNCTION DB-PCB CUSTOMER-KEY
               ORDER-KEY ORDER-STATE.
           MOVE 2 TO PATH-LEVELS
           MOVE "CUSTOMER" TO PATH-SEGMENT(1)
           MOVE CUSTOMER-KEY TO PATH-KEY(1)
           MOVE LENGTH OF CUSTOMER-KEY TO PATH-KEY-LENGTH(1)
           MOVE "ORDER" TO PATH-SEGMENT(2)
           MOVE ORDER-KEY TO PATH-KEY(2)
           MOVE LENGTH OF ORDER-KEY TO PATH-KEY-LENGTH(2)

      *>   Report first. The call returns when the segment is ours.
           CALL "DLIACCESS" USING DLI-FUNCTION DB-PCB DLI-PATH

      *>   Your SELECT and UPDATE go in place of the MOVE and DISPLAY.
           EVALUATE TRUE
               WHEN NOT DLI-OK
                   CONTINUE
               WHEN DLI-FUNCTION = "REPL"
                   DISPLAY "order " ORDER-KEY " of customer "
                       CUSTOMER-KEY " is " ORDER-STATE
               WHEN OTHER
                   MOVE "open" TO ORDER-STATE
           END-EVALUATE
           GOBACK.
       END PROGRAM SHOPDATA.
