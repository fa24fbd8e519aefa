      *> What a program passes to DATALAYER, before its control block.
       01  DL-VERB                 PIC X(16).
       01  DL-REQUEST.
           05  DL-SYSTEM           PIC X(4).
               88  DL-IDMS         VALUE "IDMS".
               88  DL-DBMS         VALUE "DBMS".
           05  DL-RESULT           PIC X.
               88  DL-DONE         VALUE "D".
               88  DL-NOT-FOUND    VALUE "N".
      *>       No lock was had, and the control block says why.
               88  DL-REFUSED      VALUE "R".
           05  DL-RECORD.
               10  DL-ID.
                   15  DL-TYPE     PIC X(16).
                   15  DL-DBKEY    PIC 9(8).
               10  DL-DATA         PIC X(40).
