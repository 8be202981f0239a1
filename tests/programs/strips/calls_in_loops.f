C     Procedures with loops, called in nests: their arguments overlap
C     within one call, and from one call to the next.
C     skip: f90 8x gfortran
      PROGRAM CALLS
      DOUBLE PRECISION A(21,12), T, U, SUM
      COMMON /C/ U, A
      INTEGER FIRST
      EXTERNAL SUM
      DO 10 J = 1, 12
      DO 10 I = 1, 21
   10    A(I,J) = 1D0/(I + 2*J)
      U = .5D0
      T = .25D0
      DO 20 K = 1, 4
      DO 20 J = 2, 10
         CALL AXPY(21 - K, T, A(K,J-1), A(K,J))
         CALL AXPY(19, A(3,J), A(2,J), A(1,J))
         CALL AXPY(30, -U/8, A(1,J), A(K,J))
         CALL AXPY(1, U, T, T)
         CALL AXPY(1, T, A(1,1), U)
         T = T/2
         U = U/2 + SUM(J + K, A(K,J))/1000
   20 CONTINUE
      PRINT *, A, T, U
C     Nothing is read of an element that does not exist.
      L = 300000000
      IF (FIRST(9, A, -1D0) .GT. 0) L = 1
      DO 30 K = 1, 3
      DO 30 J = 1, 12
         IF (L .LT. J) CALL AXPY(J, A(L,L), A, A(1,J))
         IF (FIRST(21, A(1,J), A(K,J)) .GT. K) PRINT *, J, K
         A(K,J) = FIRST(J, A(1,K), .3D0)
   30 CONTINUE
      PRINT *, A
      END

      SUBROUTINE AXPY(N, S, X, Y)
      DOUBLE PRECISION S, X(N), Y(N)
      IF (S .EQ. 0) RETURN
      DO 10 I = 1, N
   10    Y(I) = Y(I) + S*X(I)
      END

      DOUBLE PRECISION FUNCTION SUM(N, X)
      DOUBLE PRECISION X(1)
      SUM = 0
      DO 10 I = 1, N
   10    SUM = SUM + X(I)
      END

      INTEGER FUNCTION FIRST(N, X, LIMIT)
      DOUBLE PRECISION X(N), LIMIT
      DO 10 FIRST = 1, N
         IF (X(FIRST) .LT. LIMIT) RETURN
   10 CONTINUE
      FIRST = 0
      END
