      * Runs the step that each line of its input names.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. CICSSTEPS.
       AUTHOR. IT'S PROSE. COPY NOTHING. EXEC CICS ENQ.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  WS-STEP                 PIC X(20).
       01  WS-NOTE                 PIC X(40).
       01  WS-NAME                 PIC X(7) VALUE 'PAYROLL'.
       01  WS-LENGTH               PIC S9(4) COMP VALUE 7.
       01  WS-LIFE                 PIC S9(8) COMP.
       01  WS-POINTER              USAGE POINTER.
       01  WS-SHOWN                PIC 999.
       01  WS-SHOWN-2              PIC 999.
       01  WS-BEFORE               PIC 9(8).
       01  WS-AFTER                PIC 9(8).
       01  WS-CLOCK.
           05  WS-HH               PIC 99.
           05  WS-MM               PIC 99.
           05  WS-SS               PIC 99.
           05  FILLER              PIC 99.
       01  RESP                    PIC S9(8) COMP.
           88  IS-BUSY             VALUE DFHRESP(ENQBUSY).
       01  RESP2                   PIC S9(8) COMP.
       01  OLD-KEYS.
           05  WS-KEY              PIC X(6) OCCURS 2.
       01  NEW-KEYS.
           05  WS-KEY              PIC X(6) OCCURS 2.
       01  WS-I                    PIC 9 VALUE 2.
       01  WS-QUEUE                PIC X(12) VALUE 'ORDERS  TAIL'.
       01  WS-DATA                 PIC X(5).
       01  WS-ITEM                 PIC S9(4) COMP.
       01  WS-ITEMS                PIC S9(4) COMP.
       LINKAGE SECTION.
       01  CWA.
           05  FILLER              PIC X(8).
           05  CWA-FLAG            PIC X.
       01  LK-ITEM                 PIC X(5).
       PROCEDURE DIVISION.
       MAIN SECTION.
       NEXT-STEP.
           ACCEPT WS-STEP
           MOVE SPACES TO WS-NOTE
           MOVE 7 TO RETURN-CODE
           PERFORM ENQ-STEPS
           PERFORM OTHER-STEPS
           PERFORM QUEUE-STEPS.
       ANSWER.
           IF RETURN-CODE NOT = 7 MOVE 'RETURN-CODE' TO WS-NOTE.
           MOVE EIBRESP TO WS-SHOWN
           DISPLAY '= ' WS-SHOWN ' ' WS-NOTE
           GO TO NEXT-STEP.
       FAILED.
           MOVE 'THE WRONG SECTION' TO WS-NOTE
           GO TO ANSWER.

       ENQ-STEPS SECTION.
           EVALUATE WS-STEP
           WHEN 'ENQ'
               EXEC CICS ENQ RESOURCE(WS-NAME) LENGTH(7) END-EXEC
           WHEN 'DEQ'
               EXEC CICS DEQ RESOURCE(WS-NAME) LENGTH(WS-LENGTH)
               END-EXEC
           WHEN 'ENQ-UOW'
               EXEC CICS ENQ RESOURCE('UOW') LENGTH(3) UOW END-EXEC
               EXEC CICS ENQ RESOURCE('LUW') LENGTH(3) LUW END-EXEC
           WHEN 'ENQ-TASK'
               EXEC CICS ENQ RESOURCE('TASK') LENGTH(4) TASK END-EXEC
               EXEC CICS ENQ RESOURCE('MAX') LENGTH(3)
                   MAXLIFETIME(DFHVALUE(TASK)) END-EXEC
               MOVE DFHVALUE(UOW) TO WS-LIFE
               EXEC CICS ENQ RESOURCE('CVDA') LENGTH(4)
                   MAXLIFETIME(WS-LIFE) END-EXEC
           WHEN 'DEQ-TASK'
               EXEC CICS DEQ RESOURCE('TASK') LENGTH(4) TASK END-EXEC
               EXEC CICS DEQ RESOURCE('MAX') LENGTH(3)
                   MAXLIFETIME(DFHVALUE(LUW)) END-EXEC
           WHEN 'NOSUSPEND'
               EXEC CICS ENQ RESOURCE(WS-NAME) NOSUSPEND
                   LENGTH(LENGTH OF WS-NAME) END-EXEC
           WHEN 'RESP'
               EXEC CICS ENQ RESOURCE(WS-NAME) LENGTH(7) RESP(RESP)
               END-EXEC
           WHEN 'NOHANDLE'
               EXEC CICS ENQ RESOURCE(WS-NAME) LENGTH(7) NOHANDLE
               END-EXEC
           WHEN 'RESP-NOSUSPEND'
               EXEC CICS ENQ RESOURCE(WS-NAME) LENGTH(7) NOSUSPEND
                   RESP(RESP) END-EXEC
               IF IS-BUSY AND RESP = DFHRESP(ENQBUSY)
                   MOVE 'BUSY' TO WS-NOTE
               END-IF
           WHEN 'RESP2'
               EXEC CICS ENQ RESOURCE(WS-NAME) LENGTH(7)
                   MAXLIFETIME(5) RESP(RESP) RESP2(RESP2) END-EXEC
               PERFORM SHOW-RESP2
           WHEN 'TOO-LONG'
               EXEC CICS ENQ RESOURCE(WS-NAME) LENGTH(300) END-EXEC
           WHEN 'ARGUMENTS'
               MOVE 'OLD001OLD002' TO OLD-KEYS
               MOVE 'NEW001NEW002' TO NEW-KEYS
               EXEC CICS ENQ RESOURCE(WS-KEY OF NEW-KEYS(WS-I))
                   LENGTH(LENGTH OF WS-KEY IN OLD-KEYS(1)) END-EXEC
               EXEC CICS ENQ RESOURCE(WS-KEY OF OLD-KEYS(WS-I - 1)(2:4))
                   LENGTH(WS-I + 2) END-EXEC
               EXEC CICS ENQ RESOURCE('IT''S') LENGTH(4) END-EXEC
               EXEC CICS ENQ RESOURCE(X'4845') LENGTH(2) END-EXEC
           WHEN 'CWA'
               EXEC CICS ADDRESS CWA(WS-POINTER) END-EXEC
               EXEC CICS ADDRESS CWA(ADDRESS OF CWA) END-EXEC
               IF WS-POINTER = ADDRESS OF CWA
                   EXEC CICS ENQ RESOURCE(CWA-FLAG) END-EXEC
               END-IF
           WHEN 'DEQ-CWA'
               EXEC CICS DEQ RESOURCE(CWA-FLAG) END-EXEC
           END-EVALUATE.

       OTHER-STEPS SECTION.
       OTHER-STEP.
           IF WS-STEP = 'SYNCPOINT' EXEC CICS SYNCPOINT END-EXEC.
           IF WS-STEP = 'ROLLBACK'
               EXEC CICS SYNCPOINT ROLLBACK END-EXEC
           ELSE IF WS-STEP = 'SUB' CALL 'CICSSUB'
               MOVE 7 TO RETURN-CODE.
           EVALUATE WS-STEP
           WHEN 'HANDLE'
               EXEC CICS HANDLE CONDITION ENQBUSY(WAS-BUSY)
                   LENGERR(FAILED) END-EXEC
           WHEN 'HANDLE-ERROR'
               EXEC CICS HANDLE CONDITION ERROR(ANY-ERROR) END-EXEC
           WHEN 'UNHANDLE'
               EXEC CICS HANDLE CONDITION ENQBUSY LENGERR END-EXEC
           WHEN 'IGNORE'
               EXEC CICS IGNORE CONDITION LENGERR ENQBUSY END-EXEC
           WHEN 'ABEND'
               EXEC CICS ABEND ABCODE('PAY1') NODUMP CANCEL END-EXEC
           WHEN 'ABEND-PLAIN'
               EXEC CICS ABEND END-EXEC
           WHEN 'DELAY'
               ACCEPT WS-BEFORE FROM TIME
               EXEC CICS DELAY FOR SECONDS(0) MILLISECS(30) END-EXEC
               ACCEPT WS-AFTER FROM TIME
               IF WS-AFTER NOT = WS-BEFORE MOVE 'LATER' TO WS-NOTE
               END-IF
               EXEC CICS DELAY INTERVAL(0) END-EXEC
               EXEC CICS DELAY END-EXEC
           WHEN 'DELAY-PAST'
               ACCEPT WS-BEFORE FROM TIME
               EXEC CICS DELAY FOR MILLISECS(20) END-EXEC
               DIVIDE 100 INTO WS-BEFORE
               EXEC CICS DELAY TIME(WS-BEFORE) END-EXEC
           WHEN 'DELAY-UNTIL'
               ACCEPT WS-CLOCK FROM TIME
               EXEC CICS DELAY UNTIL HOURS(WS-HH) MINUTES(WS-MM)
                   SECONDS(WS-SS) MILLISECS(999) END-EXEC
               ACCEPT WS-AFTER FROM TIME
               IF WS-AFTER(1:6) NOT = WS-CLOCK(1:6)
                   OR WS-AFTER(7:2) = '99' MOVE 'LATER' TO WS-NOTE
               END-IF
               MOVE 0 TO EIBRESP
           WHEN 'DELAY-BAD'
               EXEC CICS DELAY INTERVAL(6000) RESP(RESP) RESP2(RESP2)
               END-EXEC
               PERFORM SHOW-RESP2
           WHEN 'RETURN'
               MOVE 0 TO RETURN-CODE
               EXEC CICS RETURN END-EXEC
           END-EVALUATE
      *    EXEC CICS ABEND END-EXEC
           IF WS-STEP = 'TEXT'
               MOVE 'EXEC CICS ABEND END-EXEC' TO WS-NOTE.
           EXIT SECTION.
       WAS-BUSY.
           MOVE 'BRANCHED' TO WS-NOTE
           GO TO ANSWER.
       FAILED.
           MOVE 'FAILED' TO WS-NOTE
           GO TO ANSWER.
       ANY-ERROR.
           MOVE 'ERROR' TO WS-NOTE
           GO TO ANSWER.

       QUEUE-STEPS SECTION.
           MOVE SPACES TO WS-DATA
           EVALUATE WS-STEP
           WHEN 'WRITEQ'
               MOVE 'FIRST' TO WS-DATA
               EXEC CICS WRITEQ TS QUEUE(WS-QUEUE) FROM(WS-DATA)
                   ITEM(WS-ITEM) MAIN END-EXEC
               EXEC CICS WRITEQ QUEUE('ORDERS') FROM('TWO..') LENGTH(3)
                   NUMITEMS(WS-ITEMS) AUXILIARY END-EXEC
               MOVE WS-ITEM TO WS-SHOWN
               MOVE WS-ITEMS TO WS-SHOWN-2
               STRING WS-SHOWN ' ' WS-SHOWN-2 DELIMITED SIZE
                   INTO WS-NOTE
           WHEN 'REWRITE'
               EXEC CICS WRITEQ TS QUEUE('ORDERS') FROM('AGAIN')
                   ITEM(1) REWRITE END-EXEC
           WHEN 'READQ'
               MOVE 5 TO WS-ITEM
               EXEC CICS READQ TS QUEUE('ORDERS') INTO(WS-DATA) ITEM(2)
                   LENGTH(WS-ITEM) NUMITEMS(WS-ITEMS) END-EXEC
               MOVE WS-ITEM TO WS-SHOWN
               MOVE WS-ITEMS TO WS-SHOWN-2
               STRING WS-DATA WS-SHOWN ' ' WS-SHOWN-2 DELIMITED SIZE
                   INTO WS-NOTE
           WHEN 'READQ-NEXT'
               EXEC CICS READQ TS QNAME('A-LONGER-NAME') INTO(WS-DATA)
                   NEXT END-EXEC
               MOVE WS-DATA TO WS-NOTE
           WHEN 'READQ-SET'
               EXEC CICS READQ TS QUEUE('ORDERS') ITEM(WS-I)
                   SET(ADDRESS OF LK-ITEM) LENGTH(WS-ITEM) END-EXEC
               MOVE LK-ITEM(1:WS-ITEM) TO WS-NOTE
           WHEN 'DELETEQ'
               EXEC CICS DELETEQ TS QUEUE('ORDERS') END-EXEC
           END-EVALUATE.

       SHOW-RESP2 SECTION.
           MOVE RESP2 TO WS-SHOWN
           MOVE WS-SHOWN TO WS-NOTE.

      * A contained program with no data division.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. CICSSUB.
       PROCEDURE DIVISION.
           EXEC CICS ENQ RESOURCE('SUB') LENGTH(3) END-EXEC
           EXEC CICS HANDLE CONDITION ENQBUSY(STALE) END-EXEC
           EXEC CICS RETURN END-EXEC.
       STALE.
           EXEC CICS ABEND ABCODE('SUB1') END-EXEC.
       END PROGRAM CICSSUB.
       END PROGRAM CICSSTEPS.
