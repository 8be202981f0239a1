C     One piece of storage under two names, where the scheduler and the
C     optimiser would like to hold it in a register.
C     skip: f90 8x gfortran
      PROGRAM STORE
      PARAMETER (N = 45)
      DOUBLE PRECISION A, B, X(N), Y(N), M(N,N), S
      INTEGER HASH
      COMMON /BLK/ A(N), B(N)
      HASH = 0
      CALL FILL(A, 2*N, 1)
      CALL FILL(X, N, 2)
      CALL FILL(Y, N, 3)
      CALL FILL(M, N*N, 4)
      DO 10 I = 1, N
         IF (B(I) .GT. 0) CALL NEGATE(I)
         IF (X(I) .GT. 0) A(I) = B(I)
   10 CONTINUE
      CALL MIX(A, 4*N, HASH)
      PRINT *, HASH
      CALL TALLY(N, X, X, K)
      CALL TALLY(N, X, Y, L)
      PRINT *, K, L
      CALL LAST(N, M, X, Y, S)
      CALL MIX(Y, 2*N, HASH)
      PRINT *, HASH, S
      END

      SUBROUTINE NEGATE(I)
      DOUBLE PRECISION W
      COMMON /BLK/ W(90)
      W(45+I) = -W(45+I)
      END

      SUBROUTINE TALLY(N, P, Q, K)
      DOUBLE PRECISION P(N), Q(N)
      KOUNT = 0
      DO 10 I = 1, N
         P(I) = Q(I) - 1
         IF (Q(I) .GT. 0) KOUNT = KOUNT + 1
   10 CONTINUE
      K = KOUNT
      END

C     The last value of a jammed loop's scalar differs between lanes.
      SUBROUTINE LAST(N, M, X, Y, S)
      DOUBLE PRECISION M(N,N), X(N), Y(N), S, T
      T = 0
      DO 30 I = 1, N
         DO 20 J = 1, 8
            T = J
            DO 10 K = 1, N
   10       T = T + M(I,K)*X(K)*J
   20    CONTINUE
         Y(I) = T
   30 CONTINUE
      S = T
      END

      INCLUDE 'check.inc'
