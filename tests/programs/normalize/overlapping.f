C     Arguments that overlap each other or COMMON give what scalar
C     execution gives.
C     skip: f90 8x gfortran
      PROGRAM LAPS
      INTEGER A(300), P(40), G(20,15)
      COMMON /POOL/ L, W(100)
      EQUIVALENCE (A, G)
      DO 30 K = -42, 42
         DO 10 I = 1, 300
            A(I) = MOD(I*I, 13)
   10    CONTINUE
         DO 15 I = 1, 40
            P(I) = MOD(7*I, 40) + 1
   15    CONTINUE
         DO 17 I = 1, 100
            W(I) = I
   17    CONTINUE
         CALL ADD(40, A(100), A(100+K))
         CALL TWO(40, A(100), A(100+K))
         CALL SCALE(40, A(120+K), A(100))
         CALL STEP(20, A(100), -2, A(100+K), 1)
         CALL GATHER(40, A(100), A(100+K), P)
         CALL MARK(20, A(100), A(100+K))
         CALL BAND(12, 2, A(100), A(100+K))
         CALL BLOCKS(5, 4, G(8,6), 20, A(108+K), 20)
         CALL BLOCKS(5, 4, G(8,6), 20, A(108+K), 19)
         A(60) = 30
         CALL SHORT(A(60), A(50+K/2))
         CALL POOLED(W(50+K))
         L = 3
         CALL KNOWN(L, A)
         M = 0
         DO 20 I = 1, 300
            M = MOD(31*M + A(I) + INT(W(MOD(I, 100) + 1)), 1000003)
   20    CONTINUE
         PRINT *, K, M
   30 CONTINUE
      END

      SUBROUTINE ADD(N, X, Y)
      INTEGER X(1), Y(1)
      DO 10 I = 1, N
         Y(I) = MOD(Y(I) + X(I), 50)
   10 CONTINUE
      END

      SUBROUTINE TWO(N, X, Y)
      INTEGER X(*), Y(*)
      DO 10 I = 1, N
         Y(I) = X(I) + 1
         X(I) = MOD(X(I) + Y(I), 50)
   10 CONTINUE
      END

      SUBROUTINE SCALE(N, S, X)
      INTEGER S, X(N)
      DO 10 I = 1, N
         X(I) = MOD(X(I) + S, 50)
   10 CONTINUE
      END

      SUBROUTINE STEP(N, X, INCX, Y, INCY)
      INTEGER X(*), Y(*)
      IX = 1
      IY = 1
      IF (INCX .LT. 0) IX = 1 - (N - 1)*INCX
      DO 10 I = 1, N
         Y(IY) = X(IX) + 1
         IX = IX + INCX
         IY = IY + INCY
   10 CONTINUE
      END

      SUBROUTINE GATHER(N, X, Y, P)
      INTEGER X(1), Y(N), P(N)
      DO 10 I = 1, N
         Y(I) = X(P(I)) + 1
   10 CONTINUE
      END

      SUBROUTINE MARK(N, X, Y)
      INTEGER X(*), Y(*)
      DO 20 I = 2, N
         DO 10 J = 2*I, N, I
            Y(J) = MOD(Y(J) + X(J), 50)
   10    CONTINUE
   20 CONTINUE
      END

      SUBROUTINE BAND(N, K, X, Y)
      INTEGER X(2*K+1,*), Y(*)
      DO 20 J = 1, N
         DO 10 I = MAX(1, J - K), MIN(N, J + K)
            Y(I) = MOD(Y(I) + X(K+1+I-J,J), 50)
   10    CONTINUE
   20 CONTINUE
      END

C     Parts of one matrix, whose columns may interleave.
      SUBROUTINE BLOCKS(M, N, X, LDX, Y, LDY)
      INTEGER X(LDX,*), Y(LDY,*)
      DO 20 J = 1, N
         DO 10 I = 1, M
            Y(I,J) = MOD(Y(I,J) + 3*X(I,J), 50)
   10    CONTINUE
   20 CONTINUE
      END

C     The loop may store over the bound and the value that it uses.
      SUBROUTINE SHORT(N, X)
      INTEGER X(*)
      DO 10 I = 1, N
         X(I) = N - 1
   10 CONTINUE
      DO 20 I = 2, N
         X(I) = I + 10
   20 CONTINUE
      END

      SUBROUTINE POOLED(X)
      REAL X(*)
      COMMON /POOL/ L, W(100)
      DO 10 I = 1, 8
         X(I) = W(I+45) + 1
   10 CONTINUE
      END

C     What is known of a dummy is lost when COMMON is written.
      SUBROUTINE KNOWN(K, X)
      INTEGER X(*)
      COMMON /POOL/ L, W(100)
      K = 1
      L = -1
      DO 10 I = 2, 30
         X(I) = MOD(X(I+K) + 1, 50)
   10 CONTINUE
      END
