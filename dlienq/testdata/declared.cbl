      *> A COBOL caller is read as it declared itself.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. DECLARED.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY DLIPCB.
       01  SHORT-PCB.
           05  FILLER          PIC X(10) VALUE "SHOP".
           05  SHORT-STATUS    PIC X(2).
       01  SHORT-PATH.
           05  SHORT-LEVELS    PIC S9(4) COMP VALUE 1.
           05  FILLER          PIC X(8) VALUE "CUSTOMER".
           05  SHORT-LENGTH    PIC S9(4) COMP VALUE 4.
           05  FILLER          PIC X(4) VALUE "0001".
       PROCEDURE DIVISION.
           MOVE "SHOP" TO PCB-DBD-NAME
           MOVE "A" TO PCB-PROCOPT
           CALL "DLIPCB" USING SHORT-PCB "HDAM"
           DISPLAY "short mask [" SHORT-STATUS "]"
           CALL "DLIPCB" USING DB-PCB
           DISPLAY "no organization [" PCB-STATUS "]"
           CALL "DLIPCB" USING DB-PCB "HDAM" OMITTED
           DISPLAY "literal [" PCB-STATUS "]"
           CALL "DLIACCESS" USING "GU" DB-PCB
           DISPLAY "no path [" PCB-STATUS "]"
           CALL "DLIACCESS" USING "GU" DB-PCB SHORT-PATH "A"
           DISPLAY "just enough [" PCB-STATUS "]"
           MOVE 5 TO SHORT-LENGTH
           CALL "DLIACCESS" USING "GU" DB-PCB SHORT-PATH
           DISPLAY "short key [" PCB-STATUS "]"
           MOVE 4 TO SHORT-LENGTH
           MOVE 2 TO SHORT-LEVELS
           CALL "DLIACCESS" USING "GU" DB-PCB SHORT-PATH
           DISPLAY "short path [" PCB-STATUS "]"
           CALL "DLIDEQ" USING DB-PCB
           DISPLAY "no class [" PCB-STATUS "]"
           STOP RUN.
