C     Loop nests, in the orders in which people write them.

C>    n D*n D D
      SUBROUTINE MVCOL(N, A, X, Y)
      DOUBLE PRECISION A(N,N), X(N), Y(N)
      DO 20 J = 1, N
         DO 10 I = 1, N
            Y(I) = Y(I) + X(J)*A(I,J)
   10    CONTINUE
   20 CONTINUE
      END

C>    n D*n D D
      SUBROUTINE MVROW(N, A, X, Y)
      DOUBLE PRECISION A(N,N), X(N), Y(N), S
      DO 20 I = 1, N
         S = 0
         DO 10 J = 1, N
            S = S + A(I,J)*X(J)
   10    CONTINUE
         Y(I) = S
   20 CONTINUE
      END

C>    n D*n D D
      SUBROUTINE MVTRAN(N, A, X, Y)
      DOUBLE PRECISION A(N,N), X(N), Y(N), S
      DO 20 J = 1, N
         S = 0
         DO 10 I = 1, N
            S = S + A(I,J)*X(I)
   10    CONTINUE
         Y(J) = S
   20 CONTINUE
      END

C>    n D*n D*n D*n upto=500
      SUBROUTINE MMJKI(N, A, B, C)
      DOUBLE PRECISION A(N,N), B(N,N), C(N,N)
      DO 10 J = 1, N
      DO 10 K = 1, N
      DO 10 I = 1, N
   10    C(I,J) = C(I,J) + A(I,K)*B(K,J)
      END

C>    n D*n D*n D*n upto=500
      SUBROUTINE MMIJK(N, A, B, C)
      DOUBLE PRECISION A(N,N), B(N,N), C(N,N)
      DO 10 I = 1, N
      DO 10 J = 1, N
         C(I,J) = 0
         DO 10 K = 1, N
   10       C(I,J) = C(I,J) + A(I,K)*B(K,J)
      END

C>    n D*n D*n upto=500
      SUBROUTINE ELIMIN(N, A, B)
      DOUBLE PRECISION A(N,N), B(N,N)
      DO 20 J = 1, N
         DO 10 I = 1, N
   10       A(I,J) = B(I,J)
   20    A(J,J) = A(J,J) + 2*N
      DO 50 K = 1, N - 1
         DO 30 I = K + 1, N
   30       A(I,K) = A(I,K)/A(K,K)
         DO 40 J = K + 1, N
         DO 40 I = K + 1, N
   40       A(I,J) = A(I,J) - A(I,K)*A(K,J)
   50 CONTINUE
      END

C>    n D*n D*n D*n
      SUBROUTINE BYROWS(N, A, B, C)
      DOUBLE PRECISION A(N,N), B(N,N), C(N,N)
      DO 10 I = 1, N
      DO 10 J = 1, N
   10    A(I,J) = B(I,J) + 2*C(I,J)
      END

C>    n D*n D*n
      SUBROUTINE ROWREC(N, A, B)
      DOUBLE PRECISION A(N,N), B(N,N)
      DO 10 I = 1, N
      DO 10 J = 2, N
   10    A(I,J) = .5D0*A(I,J-1) + B(I,J)
      END

C>    n D*n D*n
      SUBROUTINE COLREC(N, A, B)
      DOUBLE PRECISION A(N,N), B(N,N)
      DO 10 J = 1, N
      DO 10 I = 2, N
   10    A(I,J) = .5D0*A(I-1,J) + B(I,J)
      END

C>    n D*n D*n
      SUBROUTINE JACOBI(N, U, V)
      DOUBLE PRECISION U(N,N), V(N,N)
      DO 10 J = 2, N - 1
      DO 10 I = 2, N - 1
   10    V(I,J) = .25D0*(U(I-1,J) + U(I+1,J) + U(I,J-1) + U(I,J+1))
      END

C>    n D*n*n D*n*n
      SUBROUTINE HEAT3D(N, U, V)
      DOUBLE PRECISION U(N,N,N), V(N,N,N)
      DO 10 K = 2, N - 1
      DO 10 J = 2, N - 1
      DO 10 I = 2, N - 1
   10    V(I,J,K) = .4D0*U(I,J,K) + .1D0*(U(I-1,J,K) + U(I+1,J,K)
     &      + U(I,J-1,K) + U(I,J+1,K) + U(I,J,K-1) + U(I,J,K+1))
      END

C>    n D*n D*n
      SUBROUTINE TRANSP(N, A, B)
      DOUBLE PRECISION A(N,N), B(N,N)
      DO 10 J = 1, N
      DO 10 I = 1, N
   10    A(I,J) = B(J,I)
      END

C>    n i=7 D*7 D*7 D7
      SUBROUTINE SPECIE(N, M, Y, R, W)
      DOUBLE PRECISION Y(M,N), R(M,N), W(M)
      DO 10 J = 1, N
      DO 10 I = 1, M
   10    Y(I,J) = Y(I,J) + W(I)*R(I,J)
      END

C>    n i=12 D D D12
      SUBROUTINE FILTER(N, M, Y, X, H)
      DOUBLE PRECISION Y(N), X(N), H(M), S
      DO 20 I = 1, N - M + 1
         S = 0
         DO 10 K = 1, M
   10       S = S + H(K)*X(I+K-1)
   20    Y(I) = S
      END
