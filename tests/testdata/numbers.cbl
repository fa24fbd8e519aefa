      *> Locks a name that shows each way of declaring its length, and
      *> then tries calls that are at fault.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. DECLARED.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY DFHEIBLK.
       01  RES                PIC X(12).
       01  RES-5              PIC X(5).
       01  LEN-COMP           PIC S9(4) COMP VALUE 5.
       01  LEN-COMP-5         PIC S9(4) COMP-5 VALUE 5.
       01  LEN-COMP-3         PIC S9(4) COMP-3 VALUE 5.
       01  LEN-DISPLAY        PIC 9(4) VALUE 5.
       01  LEN-FULL           PIC S9(8) COMP VALUE 5.
       01  LEN-DOUBLE         PIC S9(18) COMP VALUE 5.
       01  LEN-TINY           PIC 99 COMP VALUE 5.
       01  LEN-GROUP.
           05  FILLER         PIC S9(4) COMP VALUE 5.
       01  LEN-WRAPS          PIC S9(8) COMP VALUE 65541.
       01  FOR-TASK           PIC 9(3) VALUE 233.
       01  GUARDED.
           05  SHORT-EIB      PIC X(80).
           05  AFTER-EIB      PIC X(8) VALUE "UNTOUCHD".
           05  SHORT-TEXT     PIC X(13).
           05  AFTER-TEXT     PIC X(8) VALUE "UNTOUCHD".
       01  WORK-AREA          USAGE POINTER.
       01  WHY                PIC X(200).
       01  SHOWN              PIC 99.
       PROCEDURE DIVISION.
           SET ENVIRONMENT "LEGACYLOCK_TERMINAL" TO "FROMENV"
           MOVE "COMP.-------" TO RES
           CALL "CICSENQ" USING DFHEIBLK RES LEN-COMP
           MOVE "COMP5-------" TO RES
           CALL "CICSENQ" USING DFHEIBLK RES LEN-COMP-5
           MOVE "COMP3-------" TO RES
           CALL "CICSENQ" USING DFHEIBLK RES LEN-COMP-3 OMITTED "Y"
           MOVE "DISPL-------" TO RES
           CALL "CICSENQ" USING DFHEIBLK RES LEN-DISPLAY
           MOVE "FULL.-------" TO RES
           CALL "CICSENQ" USING DFHEIBLK RES LEN-FULL
           MOVE "DOUBL-------" TO RES
           CALL "CICSENQ" USING DFHEIBLK RES LEN-DOUBLE
           MOVE "TINY.-------" TO RES
           CALL "CICSENQ" USING DFHEIBLK RES LEN-TINY
           MOVE "GROUP-------" TO RES
           CALL "CICSENQ" USING DFHEIBLK RES LEN-GROUP
           CALL "CICSENQ" USING DFHEIBLK "LITER-------" 5 246
           MOVE "LENOF" TO RES-5
           CALL "CICSENQ" USING DFHEIBLK RES-5 LENGTH OF RES-5
           MOVE "CONTE-------" TO RES
           CALL "CICSENQ" USING DFHEIBLK BY CONTENT RES LEN-COMP
               FOR-TASK
           MOVE "FROMC" TO RES
           CALL "relay" USING RES
           CALL "CICSCWA" USING DFHEIBLK WORK-AREA
           PERFORM SHOW

           CALL "CICSENQ" USING DFHEIBLK "TAKEN" 5 OMITTED "y"
           PERFORM SHOW
           CALL "CICSENQ" USING DFHEIBLK
           PERFORM SHOW
           CALL "CICSDEQ" USING DFHEIBLK OMITTED LEN-COMP
           PERFORM SHOW
           CALL "CICSDEQ" USING DFHEIBLK RES-5 6
           PERFORM SHOW
           CALL "CICSDEQ" USING DFHEIBLK RES-5 LEN-WRAPS
           PERFORM SHOW
           CALL "CICSCWA" USING DFHEIBLK RES-5
           PERFORM SHOW
           CALL "CICSDEQ" USING SHORT-EIB RES-5 5
           MOVE SHORT-EIB TO DFHEIBLK(1:80)
           PERFORM SHOW
           CALL "LLMESSAGE" USING SHORT-TEXT
           DISPLAY SHORT-TEXT " " AFTER-EIB " " AFTER-TEXT
           CALL "CICSSYNC" USING OMITTED
           CALL "LLMESSAGE" USING "A LITERAL"
           PERFORM SHOW
           DISPLAY "holding"
           ACCEPT WHY
           CALL "LLTERMINAL" USING "T2"
           CALL "CICSENQ" USING DFHEIBLK "TAKEN" 5
           STOP RUN.
       SHOW.
           MOVE EIBRESP TO SHOWN
           CALL "LLMESSAGE" USING WHY
           DISPLAY SHOWN " " WHY(1:60).
