C     Dependences that call for reordering, splitting or renaming.

C>    n D D D D
      SUBROUTINE BACKWD(N, P, Q, R, S)
      DOUBLE PRECISION P(N), Q(N), R(N), S(N)
      DO 10 I = 2, N
         P(I) = Q(I-1)*R(I)
         Q(I) = R(I) + S(I)*S(I)
   10 CONTINUE
      END

C>    n D D D D
      SUBROUTINE ANTICY(N, P, Q, R, S)
      DOUBLE PRECISION P(N), Q(N), R(N), S(N)
      DO 10 I = 1, N - 1
         P(I) = R(I)*S(I)
         Q(I) = .5D0*(P(I) + P(I+1))
   10 CONTINUE
      END

C>    n D D
      SUBROUTINE WRAPUP(N, FLUX, U)
      DOUBLE PRECISION FLUX(N), U(N), OLD, T
      OLD = U(N)**2
      DO 10 I = 1, N
         T = U(I)**2
         FLUX(I) = T - OLD
         OLD = T
   10 CONTINUE
      END

C>    n D D
      SUBROUTINE CYCLIC(N, D, U)
      DOUBLE PRECISION D(N), U(N)
      IM = N
      DO 10 I = 1, N
         D(I) = U(I) - U(IM)
         IM = I
   10 CONTINUE
      END

C>    n D D D D
      SUBROUTINE PARTLY(N, S, X, Y, Z)
      DOUBLE PRECISION S(N), X(N), Y(N), Z(N)
      DO 10 I = 2, N
         Z(I) = SQRT(X(I))/(1 + Y(I)**2)
         S(I) = S(I-1) + Z(I)
   10 CONTINUE
      END

C>    n D D D
      SUBROUTINE OUTDEP(N, P, Q, R)
      DOUBLE PRECISION P(N), Q(N), R(N)
      DO 10 I = 1, N - 1
         P(I) = Q(I) + R(I)
         P(I+1) = Q(I)*R(I)
         Q(I) = .5D0*P(I)
   10 CONTINUE
      END

C>    n D D
      SUBROUTINE SHIFTR(N, A, B)
      DOUBLE PRECISION A(N), B(N)
      DO 10 I = N, 2, -1
         A(I) = .5D0*A(I-1) + B(I)
   10 CONTINUE
      END
