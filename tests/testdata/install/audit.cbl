      *> Says whether PAYROLL is free, with a copybook and a CALL.
       IDENTIFICATION DIVISION.
       PROGRAM-ID. AUDIT.
       DATA DIVISION.
       WORKING-STORAGE SECTION.
       COPY DFHEIBLK.
       PROCEDURE DIVISION.
           CALL "CICSENQ" USING DFHEIBLK "PAYROLL" 7 OMITTED "Y"
           EVALUATE TRUE
               WHEN CICS-ENQBUSY DISPLAY "busy"
               WHEN CICS-NORMAL  DISPLAY "free"
           END-EVALUATE
           STOP RUN.
