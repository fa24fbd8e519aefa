      *> The IDMS communications block: the first parameter of every
      *> IDMS call. Each block that is bound is a run unit. The library
      *> uses the first 96 bytes; the rest gives the batch length.
       01  SUBSCHEMA-CTRL.
           05  PROGRAM-NAME               PIC X(8).
           05  ERROR-STATUS               PIC X(4).
               88  DB-STATUS-OK           VALUE "0000".
               88  ANY-ERROR-STATUS       VALUE "0001" THRU "9999".
               88  ANY-STATUS             VALUE "0000" THRU "9999".
      *> Only a data layer gives these two.
               88  DB-END-OF-SET          VALUE "0307".
               88  DB-REC-NOT-FOUND       VALUE "0326".
      *> generated: idms-keep
               88  KEEP-OK                VALUE "0000".
               88  KEEP-DEADLOCK          VALUE "5101".
               88  KEEP-NO-STORAGE        VALUE "5102".
               88  KEEP-NO-CURRENCY       VALUE "5105".
               88  KEEP-OFFLINE           VALUE "5113".
               88  KEEP-NO-ID             VALUE "5121".
               88  KEEP-UNKNOWN-AREA      VALUE "5123".
               88  KEEP-BAD-REQUEST       VALUE "5131".
               88  KEEP-NOT-READIED       VALUE "5147".
               88  KEEP-NOT-BOUND         VALUE "5148".
               88  KEEP-MUST-WAIT         VALUE "5149".
               88  KEEP-FAILURE           VALUE "5151".
               88  KEEP-UNREACHABLE       VALUE "5159".
               88  KEEP-PAGE-GROUP        VALUE "5160".
               88  KEEP-DBKEY-FORMAT      VALUE "5161".
      *> end generated
           05  FILLER REDEFINES ERROR-STATUS.
             10  ERROR-MAJOR              PIC X(2).
      *> These names are for every verb but KEEP LONGTERM.
             10  ERROR-MINOR              PIC X(2).
      *> generated: idms-minor
               88  IDMS-NOT-READIED       VALUE "01".
               88  IDMS-NO-CURRENCY       VALUE "06".
               88  IDMS-UNKNOWN-NAME      VALUE "08".
               88  IDMS-NOT-FOR-UPDATE    VALUE "09".
               88  IDMS-UNKNOWN-AREA      VALUE "23".
               88  IDMS-ALREADY-READIED   VALUE "28".
               88  IDMS-DEADLOCK          VALUE "29".
               88  IDMS-BAD-PARAMETER     VALUE "31".
               88  IDMS-FAILURE           VALUE "51".
               88  IDMS-OFFLINE           VALUE "66".
               88  IDMS-NO-STORAGE        VALUE "72".
               88  IDMS-NO-SCHEMA         VALUE "74".
               88  IDMS-NOT-BOUND         VALUE "77".
      *> end generated
           05  DBKEY                      PIC S9(8) COMP.
           05  RECORD-NAME                PIC X(16).
           05  AREA-NAME                  PIC X(16).
           05  ERROR-SET                  PIC X(16).
           05  ERROR-RECORD               PIC X(16).
           05  ERROR-AREA                 PIC X(16).
           05  FILLER                     PIC X(120).
