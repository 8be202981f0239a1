C     Dependences that hold over only part of the index range.

C>    n D D
      SUBROUTINE MIRROR(N, A, B)
      DOUBLE PRECISION A(N), B(N)
      DO 10 I = 1, N
         A(I) = .5D0*A(N+1-I) + B(I)
   10 CONTINUE
      END

C>    n D D
      SUBROUTINE MIDDLE(N, A, B)
      DOUBLE PRECISION A(N), B(N)
      K = N/2 + 1
      DO 10 I = 1, N
         A(I) = .5D0*A(K) + B(I)
   10 CONTINUE
      END

C>    n D D
      SUBROUTINE LAG4(N, A, B)
      DOUBLE PRECISION A(N), B(N)
      DO 10 I = 5, N
         A(I) = .5D0*A(I-4) + B(I)
   10 CONTINUE
      END

C>    n i=40 D D
      SUBROUTINE LAGK(N, K, A, B)
      DOUBLE PRECISION A(N), B(N)
      DO 10 I = K + 1, N
         A(I) = .5D0*A(I-K) + B(I)
   10 CONTINUE
      END

C>    n D*n D D
      SUBROUTINE LSOLVE(N, T, X, B)
      DOUBLE PRECISION T(N,N), X(N), B(N)
      DO 10 I = 1, N
   10    X(I) = B(I)
      DO 30 J = 1, N
         X(J) = X(J)/(T(J,J) + N)
         DO 20 I = J + 1, N
   20       X(I) = X(I) - T(I,J)*X(J)
   30 CONTINUE
      END
