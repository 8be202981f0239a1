C     Complex numbers, integers, and several types in one loop.

C>    n D*2 D*2 D*2
      SUBROUTINE ZMUL(N, A, B, C)
      COMPLEX*16 A(N), B(N), C(N)
      DO 10 I = 1, N
         A(I) = B(I)*C(I)
   10 CONTINUE
      END

C>    n S S*2 S*2
      SUBROUTINE CAXPYC(N, ALPHA, X, Y)
      COMPLEX ALPHA, X(N), Y(N)
      DO 10 I = 1, N
         Y(I) = Y(I) + ALPHA*CONJG(X(I))
   10 CONTINUE
      END

C>    n D*2 D*2 D*2 D*2 D*2
      SUBROUTINE BUTTER(N, A, B, W, P, Q)
      COMPLEX*16 A(N), B(N), W(N), P(N), Q(N), T
      DO 10 I = 1, N
         T = W(I)*B(I)
         P(I) = A(I) + T
         Q(I) = A(I) - T
   10 CONTINUE
      END

C>    n S*2 S
      SUBROUTINE POWER(N, Z, P)
      COMPLEX Z(N)
      REAL P(N)
      DO 10 I = 1, N
         P(I) = REAL(Z(I))**2 + AIMAG(Z(I))**2
   10 CONTINUE
      END

C>    n D S I
      SUBROUTINE WIDEN(N, D, S, K)
      DOUBLE PRECISION D(N)
      REAL S(N)
      INTEGER K(N)
      DO 10 I = 1, N
         D(I) = D(I) + DBLE(S(I))*K(I) + I
   10 CONTINUE
      END

C>    n D I D
      SUBROUTINE CELLS(N, X, K, F)
      DOUBLE PRECISION X(N), F(N)
      INTEGER K(N)
      DO 10 I = 1, N
         K(I) = INT(64*X(I))
         F(I) = 64*X(I) - K(I)
   10 CONTINUE
      END

C>    n I I I
      SUBROUTINE IMIX(N, K, L, M)
      INTEGER K(N), L(N), M(N)
      DO 10 I = 1, N
         K(I) = MIN(3*L(I) + M(I)/4, 2000) - MOD(M(I), 7)
   10 CONTINUE
      END
