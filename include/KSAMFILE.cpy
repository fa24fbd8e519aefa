      *> A KSAM filetable: 16 bytes, one for each open file. For a
      *> second file, COPY KSAMFILE REPLACING FILETABLE BY OTHER-TABLE
      *> and qualify the fields.
       01  FILETABLE.
           05  FILENUMBER                 PIC S9(4) COMP VALUE 0.
           05  FILENAME                   PIC X(8) VALUE SPACES.
           05  I-O-TYPE                   PIC S9(4) COMP VALUE 0.
               88  CK-INPUT               VALUE 0.
               88  CK-OUTPUT              VALUE 1.
               88  CK-INPUT-OUTPUT        VALUE 2.
           05  A-MODE                     PIC S9(4) COMP VALUE 0.
               88  CK-SEQUENTIAL          VALUE 0.
               88  CK-RANDOM              VALUE 1.
               88  CK-DYNAMIC             VALUE 2.
           05  PREV-OP                    PIC S9(4) COMP VALUE 0.
