C     Sums over windows that are cut short at the ends of the data. The
C     middle may be empty, and a width may be as large as an INTEGER.
C     simd: 26 40
      PROGRAM WINDOW
      DOUBLE PRECISION X(60), Y(60), H(60)
      DO 10 I = 1, 60
         X(I) = MOD(I*I, 23)/7D0
         H(I) = 1D0/I
         Y(I) = 0
   10 CONTINUE
      DO 30 N = 0, 60, 4
         DO 20 K = -1, 9, 2
            CALL SMOOTH(N, K, X, Y)
            PRINT *, (Y(I), I = 1, N)
            CALL FILTER(N, K, H, X, Y)
            PRINT *, (Y(I), I = 1, N)
   20    CONTINUE
         CALL SMOOTH(N, HUGE(K) - 60, X, Y)
         CALL FILTER(N, HUGE(K), H, Y, X(1))
         CALL FILTER(N, -HUGE(K), H, X, Y)
   30 CONTINUE
      PRINT *, X, Y
      END
      SUBROUTINE SMOOTH(N, K, X, Y)
      DOUBLE PRECISION X(N), Y(N), S
      DO 20 I = 1, N
         S = 0
         M = 1
         DO 10 J = MAX(1, I-K), MIN(N, I+K)
            S = S + X(J)
            M = M + 1
   10    CONTINUE
         Y(I) = S/M + J
   20 CONTINUE
      PRINT *, I
      END

      SUBROUTINE FILTER(N, M, H, X, Y)
      DOUBLE PRECISION H(*), X(N), Y(N)
      DO 20 I = 1, N
         Y(I) = 0
         DO 10 K = 1, MIN(I, M)
            Y(I) = Y(I) + H(K)*X(I-K+1)/32
   10    CONTINUE
   20 CONTINUE
      END
