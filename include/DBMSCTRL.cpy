      *> The first parameter of every CODASYL DBMS call: 44 bytes.
      *> Each block that is bound is a run unit.
       01  DB-CTRL.
           05  DB-CONDITION               PIC S9(9) COMP.
      *> generated: dbms
               88  DBM-SUCCESS            VALUE 1.
               88  DBM-END                VALUE 2.
               88  DBM-DEADLOCK           VALUE 4.
               88  DBM-AREABUSY           VALUE 6.
               88  DBM-LCKCNFLCT          VALUE 8.
               88  DBM-NOT-BOUND          VALUE 10.
               88  DBM-NOTIP              VALUE 12.
               88  DBM-NOT-UPDATE         VALUE 14.
               88  DBM-READY              VALUE 16.
               88  DBM-ALLREADY           VALUE 18.
               88  DBM-CRUN-NULL          VALUE 20.
               88  DBM-CRTYP-NULL         VALUE 22.
               88  DBM-CSTYP-NULL         VALUE 24.
               88  DBM-CRELM-NULL         VALUE 26.
               88  DBM-BADZERO            VALUE 28.
               88  DBM-NOT-READY          VALUE 30.
               88  DBM-BADPARAM           VALUE 32.
               88  DBM-FAILURE            VALUE 34.
      *> end generated
           05  DB-KEY                     PIC S9(18) COMP.
           05  DB-CURRENT-RECORD-NAME     PIC X(31).
           05  FILLER                     PIC X.
