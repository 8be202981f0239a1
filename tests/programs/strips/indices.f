C     The DO index as a value in each lane, and midpoints of either sign.
      PROGRAM INDEX
      DOUBLE PRECISION X(200)
      INTEGER K(200)
      INTEGER*8 L(200), TOTAL
      TOTAL = 0
      DO 20 N = 0, 200
         X = 0
         K = 0
         L = 0
         CALL SPREAD(N, 3 - N, X, K, L)
         DO 10 I = 1, 200
   10    TOTAL = TOTAL + I*(L(I) + K(I) + INT(X(I), 8))
   20 CONTINUE
      PRINT *, TOTAL
      DO 30 LO = -4, 1
   30 PRINT *, (MIDDLE(LO, IHI), IHI = -2, 3)
      END

      SUBROUTINE SPREAD(N, M, X, K, L)
      DOUBLE PRECISION X(*)
      INTEGER K(*)
      INTEGER*8 L(*), J
      DO 10 I = 1, N
   10 X(I) = 2.5D0*(I + M) + I
      DO 20 I = N, 2, -1
   20 K(I) = (M - I)*I
      DO 30 J = 3, N, 2
   30 L(J) = J*J + M
      END

      FUNCTION MIDDLE(LO, IHI)
      MIDDLE = (LO + IHI)/2
      END
