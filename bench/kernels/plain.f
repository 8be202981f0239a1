C     Loops that every compiler vectorizes.

C>    n D D D
      SUBROUTINE VADD(N, A, B, C)
      DOUBLE PRECISION A(N), B(N), C(N)
      DO 10 I = 1, N
         A(I) = B(I) + C(I)
   10 CONTINUE
      END

C>    n d=0.25 D D
      SUBROUTINE AXPY(N, ALPHA, X, Y)
      DOUBLE PRECISION ALPHA, X(N), Y(N)
      DO 10 I = 1, N
         Y(I) = Y(I) + ALPHA*X(I)
   10 CONTINUE
      END

C>    n S S S S
      SUBROUTINE STRIAD(N, A, B, C, D)
      REAL A(N), B(N), C(N), D(N)
      DO 10 I = 1, N
         A(I) = B(I) + C(I)*D(I)
   10 CONTINUE
      END

C>    n D D
      SUBROUTINE HORNER(N, X, Y)
      DOUBLE PRECISION X(N), Y(N), T
      DO 10 I = 1, N
         T = X(I)
         Y(I) = 1 + T*(.5D0 + T*(.3D0 + T*(.2D0 + T*(.1D0 + T*.05D0))))
   10 CONTINUE
      END

C>    n D D
      SUBROUTINE SMOOTH(N, U, V)
      DOUBLE PRECISION U(N), V(N)
      DO 10 I = 2, N - 1
         V(I) = .25D0*(U(I-1) + U(I+1)) + .5D0*U(I)
   10 CONTINUE
      END

C>    n d=0.001 D D D D D
      SUBROUTINE VERLET(N, DT, X, V, F, G, RM)
      DOUBLE PRECISION DT, X(N), V(N), F(N), G(N), RM(N), H
      DO 10 I = 1, N
         H = .5D0*DT*RM(I)
         V(I) = V(I) + H*(F(I) + G(I))
         X(I) = X(I) + DT*(V(I) + H*F(I))
   10 CONTINUE
      END

C>    n D D D
      SUBROUTINE UNITV(N, X, Y, C)
      DOUBLE PRECISION X(N), Y(N), C(N)
      DO 10 I = 1, N
         C(I) = X(I)/SQRT(X(I)**2 + Y(I)**2)
   10 CONTINUE
      END

C>    n D D
      SUBROUTINE REVERS(N, A, B)
      DOUBLE PRECISION A(N), B(N)
      DO 10 I = 1, N
         A(I) = 2*B(N+1-I)
   10 CONTINUE
      END

C>    n D D*2
      SUBROUTINE COARSE(N, C, F)
      DOUBLE PRECISION C(N), F(2*N)
      DO 10 I = 1, N
         C(I) = .5D0*(F(2*I-1) + F(2*I))
   10 CONTINUE
      END

C>    n D D D P
      SUBROUTINE GATHER(N, A, B, C, IP)
      DOUBLE PRECISION A(N), B(N), C(N)
      INTEGER IP(N)
      DO 10 I = 1, N
         A(I) = B(IP(I))*C(I)
   10 CONTINUE
      END
