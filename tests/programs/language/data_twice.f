C     Elements that DATA sets twice.
C     stderr: 'a' is given an initial value twice
      PROGRAM TWICE
      REAL A(5), B(5), C(3) /3*1.0/, D(4)
      CHARACTER*6 S
      DATA A /5*0.0/
      DATA A(3) /1.0/
      DATA B(3) /1.0/, B /5*2.0/, C(2) /2.0/
      DATA D(1), D(2), D(2), D(3), D(4) /1.0, 2.0, 3.0, 4.0, 5.0/
      DATA X /1.0/, X /2.0/
      DATA S(2:3) /'XY'/, S /'ABCDEF'/
      PRINT '(5F4.0)', A, B, C, D, X
      PRINT *, S
      END
