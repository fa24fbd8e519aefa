      *> A DL/I database PCB mask, up to its key feedback area. The
      *> library reads the name and the PROCOPT, and sets the status.
       01  DB-PCB.
           05  PCB-DBD-NAME               PIC X(8).
           05  PCB-SEGMENT-LEVEL          PIC X(2).
           05  PCB-STATUS                 PIC X(2).
      *> generated: dli
               88  DLI-OK                 VALUE "  ".
               88  DLI-BAD-FUNCTION       VALUE "AD".
               88  DLI-NOT-SCHEDULED      VALUE "AI".
               88  DLI-BAD-PATH           VALUE "AJ".
               88  DLI-NOT-ALLOWED        VALUE "AM".
               88  DLI-FAILURE            VALUE "AO".
               88  DLI-BAD-CLASS          VALUE "GL".
      *> end generated
           05  PCB-PROCOPT                PIC X(4).
           05  FILLER                     PIC S9(8) COMP.
           05  PCB-SEGMENT-NAME           PIC X(8).
           05  PCB-KEY-LENGTH             PIC S9(8) COMP.
           05  PCB-SENSITIVE-SEGMENTS     PIC S9(8) COMP.
