      *> The status of a KSAM call: 2 bytes. When CK-FILE-ERROR is
      *> true the second is binary, and CKERROR turns it into digits.
       01  CK-STATUS.
      *> generated: ksam
               88  CK-OK                  VALUE "00".
               88  CK-OK-DUPLICATE        VALUE "02".
               88  CK-END                 VALUE "10".
               88  CK-SEQUENCE            VALUE "21".
               88  CK-DUPLICATE           VALUE "22".
               88  CK-NOT-FOUND           VALUE "23".
               88  CK-FULL                VALUE "24".
               88  CK-LOCK-DENIED         VALUE "30".
               88  CK-NOT-LOCKED          VALUE "31".
               88  CK-BAD-PARAMETER       VALUE X"3914".
               88  CK-NOT-ALLOWED         VALUE X"3928".
               88  CK-RECORD-SIZE         VALUE X"392B".
               88  CK-NO-SPACE            VALUE X"392E".
               88  CK-MIXED-OPENS         VALUE X"3930".
               88  CK-NO-FILE             VALUE X"3934".
               88  CK-DEADLOCK            VALUE X"3940".
               88  CK-NOT-OPEN            VALUE X"3948".
               88  CK-IN-USE              VALUE X"395A".
               88  CK-HELD-ALONE          VALUE X"395B".
               88  CK-NO-PERMISSION       VALUE X"395D".
               88  CK-NO-SUCH-KEY         VALUE X"39AC".
               88  CK-FAILURE             VALUE X"39AF".
               88  CK-MUST-LOCK           VALUE X"39B3".
               88  CK-BAD-KEYLOC          VALUE X"39B5".
               88  CK-SHORT-RECORD        VALUE X"39B7".
               88  CK-BAD-KEYLENGTH       VALUE X"39BA".
      *> end generated
           05  CK-STATUS-1                PIC X.
               88  CK-SUCCESS             VALUE "0".
               88  CK-FILE-ERROR          VALUE "9".
           05  CK-STATUS-2                PIC X.
