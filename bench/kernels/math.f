C     Calls of the mathematical library.

C>    n D D D
      SUBROUTINE RATES(N, R, A, T)
      DOUBLE PRECISION R(N), A(N), T(N)
      DO 10 I = 1, N
         R(I) = A(I)*EXP(-2/T(I))
   10 CONTINUE
      END

C>    n D D D D
      SUBROUTINE POLAR(N, R, T, X, Y)
      DOUBLE PRECISION R(N), T(N), X(N), Y(N)
      DO 10 I = 1, N
         X(I) = R(I)*COS(T(I))
         Y(I) = R(I)*SIN(T(I))
   10 CONTINUE
      END

C>    n S S
      SUBROUTINE ENTROP(N, P, H)
      REAL P(N), H(N)
      DO 10 I = 1, N
         H(I) = -P(I)*ALOG(P(I))
   10 CONTINUE
      END

C>    n d=1.4 D D
      SUBROUTINE ADIAB(N, GAMMA, RHO, P)
      DOUBLE PRECISION GAMMA, RHO(N), P(N)
      DO 10 I = 1, N
         P(I) = RHO(I)**GAMMA
   10 CONTINUE
      END
