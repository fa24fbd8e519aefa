      *> The path from a root down to a segment, for DLIACCESS.
       01  DLI-PATH.
           05  PATH-LEVELS                PIC S9(4) COMP.
           05  PATH-LEVEL OCCURS 15.
               10  PATH-SEGMENT           PIC X(8).
               10  PATH-KEY-LENGTH        PIC S9(4) COMP.
               10  PATH-KEY               PIC X(256).
