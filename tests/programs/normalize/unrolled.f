C     Loops unrolled by hand, with and without a clean-up loop.
      PROGRAM UNROLL
      DOUBLE PRECISION X(80), Y(80), S, TOTAL
      DO 20 N = -5, 42
         DO 10 I = 1, 80
            X(I) = 1D0/I
            Y(I) = SQRT(DBLE(I))
   10    CONTINUE
         CALL ADDTO(N, X, Y, I1)
         CALL ADDTO(N, Y, Y(2), I2)
         CALL SWAP(N, X, Y)
         CALL RAGGED(N, X, Y, I3)
         CALL UNLIKE(N, X, Y)
         S = TOTAL(N, X, Y)
         PRINT '(4I4, 2ES25.16)', N, I1, I2, I3, S, TOTAL(80, X, Y)
   20 CONTINUE
      END

      SUBROUTINE ADDTO(N, X, Y, LAST)
      DOUBLE PRECISION X(*), Y(*)
      I = -9
      M = MOD(N, 3)
      IF (M .EQ. 0) GO TO 20
      DO 10 I = 1, M
         Y(I) = Y(I) + X(I)/3
   10 CONTINUE
   20 NEXT = M + 1
      DO 30 I = NEXT, N, 3
         Y(I) = Y(I) + X(I)/3
         Y(I+1) = Y(I+1) + X(I+1)/3
         Y(2+I) = Y(I+2) + X(I+2)/3
   30 CONTINUE
      LAST = I
      END

      SUBROUTINE SWAP(N, X, Y)
      DOUBLE PRECISION X(*), Y(*), T
      M = MOD(N, 2)
      IF (M .NE. 0) THEN
         DO I = 1, M
            T = X(I)
            X(I) = Y(I)
            Y(I) = T
         END DO
         IF (N .LT. 2) RETURN
      END IF
      DO I = M + 1, N, 2
         T = X(I)
         X(I) = Y(I)
         Y(I) = T
         T = X(I+1)
         X(I+1) = Y(I+1)
         Y(I+1) = T
      END DO
      END

C     The last copies run past the bound.
      SUBROUTINE RAGGED(N, X, Y, LAST)
      DOUBLE PRECISION X(*), Y(*)
      DO 10 I = 2, N, 4
         X(I) = X(I) + Y(I)
         X(I+2) = X(I+2) + Y(I+2)
   10 CONTINUE
      LAST = I
      DO 20 I = 50, N + 8, -2
         Y(I) = Y(I) - X(I+1)
         Y(I-1) = Y(I-1) - X(I)
   20 CONTINUE
      LAST = LAST + I
      END

C     Copies that are out of order, or not quite alike.
      SUBROUTINE UNLIKE(N, X, Y)
      DOUBLE PRECISION X(*), Y(*)
      DO 10 I = 2, N, 2
         X(I+1) = X(I)/2
         X(I) = X(I-1)/2
   10 CONTINUE
      DO 20 I = 1, N, 2
         Y(I) = Y(I) + X(I)
         Y(I+1) = Y(I+1) + X(I)
   20 CONTINUE
      END

      DOUBLE PRECISION FUNCTION TOTAL(N, X, Y)
      DOUBLE PRECISION X(*), Y(*), S
      S = 0
      M = MOD(N, 3)
      IF (M .EQ. 0) GO TO 20
      DO 10 I = 1, M
         S = S + X(I)*Y(I)
   10 CONTINUE
      IF (N .LT. 3) GO TO 40
   20 DO 30 I = M + 1, N, 3
         S = S + X(I)*Y(I) + X(I+1)*Y(I+1) + X(I+2)*Y(I+2)
   30 CONTINUE
   40 TOTAL = S
      END
