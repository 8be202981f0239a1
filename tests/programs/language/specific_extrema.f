C     AMAX1 and MAX0 left in a program that was given wider types.
      PROGRAM SPECIF
      IMPLICIT REAL*8 (A-H, O-Z)
      PARAMETER (P = AMAX1(1.1D0, 1.2D0))
      DIMENSION A(40)
      INTEGER*8 K
      INTEGER*2 J
      DATA X /1.1D0/, K /5/, J /3/
      DO 10 I = 1, 40
   10 A(I) = I/7D0
      DO 20 I = 1, 40
   20 A(I) = AMIN1(A(I), 5.1)
      BIG = 0
      DO 30 I = 1, 40
   30 BIG = AMAX1(BIG, A(I)/3)
      PRINT *, P, A(1), A(40), BIG, AMAX1(1.0, X)/3, MAX(1.0, X)/3
      PRINT *, MAX0(K, 1), MIN0(J, J), MAX(J, J)
      END
