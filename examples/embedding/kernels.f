C     The procedures that the three examples in this folder call.

C     Each inner point of X moves towards its neighbours' mean, into Y.
      SUBROUTINE SMOOTH(N, X, Y)
      DOUBLE PRECISION X(N), Y(N), WEIGHT
      COMMON /FILTER/ WEIGHT
      IF (N .LT. 2) STOP 'TOO FEW POINTS'
      Y(1) = X(1)
      Y(N) = X(N)
      DO 10 I = 2, N - 1
         Y(I) = X(I) + WEIGHT * ((X(I-1) + X(I+1)) / 2 - X(I))
   10 CONTINUE
      END

C     The integral of F from A to B, by the midpoint rule.
      DOUBLE PRECISION FUNCTION AREA(F, A, B, N)
      DOUBLE PRECISION F, A, B, H
      EXTERNAL F
      H = (B - A) / N
      AREA = 0
      DO 10 I = 1, N
         AREA = AREA + H * F(A + (I - 0.5D0) * H)
   10 CONTINUE
      END
