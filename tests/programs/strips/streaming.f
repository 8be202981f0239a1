C     Loops too long for the caches, with their arrays in line and not.
C     skip: cray1 f90 8x gfortran
      PROGRAM STREAM
      PARAMETER (N = 3200003, M = 803)
      DOUBLE PRECISION A(N+9), B(N+9), C(N+9)
      REAL S(N+9)
      COMMON /CA/ A /CB/ B /CC/ C /CS/ S
      INTEGER HASH
      DO 10 I = 1, N + 9
   10 A(I) = IAND(I, 1023)/7D0
      HASH = 0
      DO 20 K = 1, 2
         CALL TWO(N, A(K), B(2), C(K), S(K+1))
         CALL SMOOTH(N, B(K), C(3))
         CALL UPDATE(N, A(2), B(K), C)
         CALL TURN(N/2, B(K), C(K))
         CALL SHEET(M, C(K), B)
         CALL MIX(B, 2*N + 18, HASH)
         CALL MIX(C, 2*N + 18, HASH)
         CALL MIX(S, N + 9, HASH)
         PRINT *, HASH
   20 CONTINUE
      END

      SUBROUTINE TWO(N, X, Y, Z, S)
      DOUBLE PRECISION X(N), Y(N), Z(N)
      REAL S(N)
      DO 10 I = 1, N
         Y(I) = X(I) + 1
         Z(I) = X(I)*3
   10 S(I) = X(I)
      END

      SUBROUTINE SMOOTH(N, X, Y)
      DOUBLE PRECISION X(N), Y(N)
      DO 10 I = 2, N - 1
   10 Y(I) = X(I-1) + X(I+1)
      END

      SUBROUTINE UPDATE(N, X, Y, Z)
      DOUBLE PRECISION X(N), Y(N), Z(N)
      DO 10 I = 1, N
   10 Y(I) = Y(I) + X(I)*Z(I)
      END

      SUBROUTINE TURN(N, X, Y)
      COMPLEX*16 X(N), Y(N)
      DO 10 I = 1, N
   10 Y(I) = X(I)*(0.5D0, 0.25D0)
      END

      SUBROUTINE SHEET(N, X, Y)
      DOUBLE PRECISION X(N,N), Y(N,N)
      DO 10 J = 2, N - 1
      DO 10 I = 2, N - 1
   10 Y(I,J) = X(I-1,J) + X(I+1,J) - X(I,J+1)
      END

      INCLUDE 'check.inc'
