      *> A record of ORDERS. orders.build gives its keys: the number,
      *> and the customer and the due date, which allow duplicates.
       01  ORDER-RECORD.
           05  ORDER-NUMBER        PIC 9(6).
           05  ORDER-CUSTOMER      PIC X(10).
           05  ORDER-DUE           PIC 9(8).
           05  ORDER-PART          PIC X(10).
           05  ORDER-QUANTITY      PIC 9(4).
           05  ORDER-STATE         PIC X(7).
               88  ORDER-OPEN      VALUE "OPEN".
               88  ORDER-SHIPPED   VALUE "SHIPPED".
      *> Order 0 is no order: it holds the last number that was given.
       01  CONTROL-RECORD REDEFINES ORDER-RECORD.
           05  FILLER              PIC X(24).
           05  LAST-NUMBER         PIC 9(6).
           05  FILLER              PIC X(15).
