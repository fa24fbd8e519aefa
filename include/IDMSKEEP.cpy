      *> A KEEP LONGTERM request, for IDMSKEEP and #KEEP: 64 bytes.
       01  KEEP-REQUEST.
           05  KEEP-OPERATION             PIC X(16) VALUE SPACES.
               88  KEEP-NOTIFY            VALUE "NOTIFY".
               88  KEEP-SHARE             VALUE "SHARE".
               88  KEEP-EXCLUSIVE         VALUE "EXCLUSIVE".
               88  KEEP-UPGRADE-SHARE     VALUE "UPGRADESHARE".
               88  KEEP-UPGRADE-EXCLUSIVE VALUE "UPGRADEEXCLUSIVE".
               88  KEEP-TEST              VALUE "TEST".
               88  KEEP-RELEASE           VALUE "RELEASE".
           05  KEEP-LONGID                PIC X(16) VALUE SPACES.
               88  KEEP-ALL               VALUE "ALL".
           05  KEEP-CURRENT               PIC X(16) VALUE SPACES.
           05  KEEP-CURRENT-KIND          PIC X(6) VALUE SPACES.
               88  KEEP-OF-RECORD         VALUE "RECORD".
               88  KEEP-OF-SET            VALUE "SET".
               88  KEEP-OF-AREA           VALUE "AREA".
           05  KEEP-WAIT                  PIC X(10) VALUE SPACES.
               88  KEEP-WITH-WAIT         VALUE "WAIT" " ".
               88  KEEP-NOWAIT            VALUE "NOWAIT".
               88  KEEP-NODEADLOCK        VALUE "NODEADLOCK".
      *> The sum of: 1 obtained, 2 modified, 4 prefix modified,
      *> 8 logically deleted, 16 physically deleted.
       01  KEEP-NOTIFICATION              PIC S9(8) COMP VALUE 0.
               88  KEEP-UNTOUCHED         VALUE 0.
               88  KEEP-UNCHANGED         VALUE 0 THRU 1.
               88  KEEP-CHANGED           VALUE 2 THRU 31.
               88  KEEP-DELETED           VALUE 8 THRU 31.
