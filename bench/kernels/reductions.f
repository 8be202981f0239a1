C     Many values to one. Strict real sums must keep their order.

C>    n D D d=0
      SUBROUTINE DOT(N, X, Y, S)
      DOUBLE PRECISION X(N), Y(N), S
      S = 0
      DO 10 I = 1, N
         S = S + X(I)*Y(I)
   10 CONTINUE
      END

C>    n S s=0 s=0 upto=8000000
      SUBROUTINE MOMENT(N, X, AVE, VAR)
      REAL X(N)
      S1 = 0
      S2 = 0
      DO 10 I = 1, N
         S1 = S1 + X(I)
         S2 = S2 + X(I)**2
   10 CONTINUE
      AVE = S1/N
      VAR = S2/N
      END

C>    n U d=0
      SUBROUTINE POSSUM(N, X, TOTAL)
      DOUBLE PRECISION X(N), TOTAL, S
      S = 0
      DO 10 I = 1, N
         IF (X(I) .GT. 0) S = S + X(I)
   10 CONTINUE
      TOTAL = S
      END

C>    n D D d=0
      SUBROUTINE ERRMAX(N, X, Y, E)
      DOUBLE PRECISION X(N), Y(N), E
      E = 0
      DO 10 I = 1, N
         E = MAX(E, ABS(X(I) - Y(I)))
   10 CONTINUE
      END

C>    n U i=0
      SUBROUTINE PIVOT(N, X, K)
      DOUBLE PRECISION X(N), BIG
      K = 1
      BIG = ABS(X(1))
      DO 10 I = 2, N
         IF (ABS(X(I)) .LE. BIG) GO TO 10
         K = I
         BIG = ABS(X(I))
   10 CONTINUE
      END

C>    n I i=0 i=0
      SUBROUTINE TALLY(N, K, ISUM, NBIG)
      INTEGER K(N)
      IS = 0
      NB = 0
      DO 10 I = 1, N
         IS = IS + IAND(K(I), 255)
         IF (K(I) .GT. 500) NB = NB + 1
   10 CONTINUE
      ISUM = IS
      NBIG = NB
      END

C>    n D D D D d=0
      SUBROUTINE POTENT(N, X, Y, Z, Q, PHI)
      DOUBLE PRECISION X(N), Y(N), Z(N), Q(N), PHI
      PHI = 0
      DO 10 I = 1, N
         PHI = PHI + Q(I)/SQRT(X(I)**2 + Y(I)**2 + Z(I)**2)
   10 CONTINUE
      END
