      * A data layer that says what it was told, and waits for a line.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. LAYER.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       01  WS-LINE                 PIC X.
       LINKAGE SECTION.
       01  LK-VERB                 PIC X(16).
       PROCEDURE DIVISION USING LK-VERB.
           DISPLAY '= told ' LK-VERB
           ACCEPT WS-LINE
      *    These are COBOL's own, or LAYER would call itself.
           COMMIT
           MOVE 3 TO RETURN-CODE
           GOBACK.
