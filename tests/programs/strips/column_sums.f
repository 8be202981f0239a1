C     Sums down columns, for matrices that lie in each level of cache.
      PROGRAM SUMS
      INTEGER A(700*700), X(700), Y(700), SIZES(4)
      DATA SIZES /21, 150, 203, 699/
      DO 10 I = 1, 700*700
   10 A(I) = MOD(I*7, 23)
      DO 20 I = 1, 700
   20 X(I) = MOD(I, 5)
      DO 30 K = 1, 4
         N = SIZES(K)
         CALL DOTS(N, A, X, Y)
   30 PRINT *, Y(1), Y(N/2), Y(N), SUM(Y(1:N))
      END

      SUBROUTINE DOTS(N, A, X, Y)
      INTEGER A(N, N), X(N), Y(N)
      DO 20 J = 1, N
         L = 0
         DO 10 I = 1, N
   10    L = L + A(I, J)*X(I)
   20 Y(J) = L
      END
