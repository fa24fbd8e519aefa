      *> The CICS execute interface block: 85 bytes, and the first
      *> parameter of every CICS call. A call sets EIBFN, EIBRCODE,
      *> EIBRESP and EIBRESP2, and leaves the other fields alone.
       01  DFHEIBLK.
           05  EIBTIME                    PIC S9(7) COMP-3.
           05  EIBDATE                    PIC S9(7) COMP-3.
           05  EIBTRNID                   PIC X(4).
           05  EIBTASKN                   PIC S9(7) COMP-3.
           05  EIBTRMID                   PIC X(4).
           05  DFHEIGDI                   PIC S9(4) COMP.
           05  EIBCPOSN                   PIC S9(4) COMP.
           05  EIBCALEN                   PIC S9(4) COMP.
           05  EIBAID                     PIC X.
           05  EIBFN                      PIC X(2).
           05  EIBRCODE                   PIC X(6).
           05  EIBDS                      PIC X(8).
           05  EIBREQID                   PIC X(8).
           05  EIBRSRCE                   PIC X(8).
           05  EIBSYNC                    PIC X.
           05  EIBFREE                    PIC X.
           05  EIBRECV                    PIC X.
           05  EIBSEND                    PIC X.
           05  EIBATT                     PIC X.
           05  EIBEOC                     PIC X.
           05  EIBFMH                     PIC X.
           05  EIBCOMPL                   PIC X.
           05  EIBSIG                     PIC X.
           05  EIBCONF                    PIC X.
           05  EIBERR                     PIC X.
           05  EIBERRCD                   PIC X(4).
           05  EIBSYNRB                   PIC X.
           05  EIBNODAT                   PIC X.
           05  EIBRESP                    PIC S9(8) COMP.
      *> generated: cics
               88  CICS-NORMAL            VALUE 0.
               88  CICS-INVREQ            VALUE 16.
               88  CICS-IOERR             VALUE 17.
               88  CICS-NOSPACE           VALUE 18.
               88  CICS-LENGERR           VALUE 22.
               88  CICS-ITEMERR           VALUE 26.
               88  CICS-QIDERR            VALUE 44.
               88  CICS-ENQBUSY           VALUE 55.
      *> end generated
           05  EIBRESP2                   PIC S9(8) COMP.
           05  EIBRLDBK                   PIC X.
