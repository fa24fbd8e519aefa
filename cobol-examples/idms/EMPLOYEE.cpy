       01  EMPLOYEE.
           05  EMP-JOB             PIC X(20).
           05  EMP-SALARY          PIC 9(6).
