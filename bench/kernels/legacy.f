C     Habits of old libraries: increments, unrolling by hand, running
C     subscripts, loops made of GO TO, work arrays and COMMON.

C>    n d=0.6 d=0.8 D i=1 D i=1
      SUBROUTINE ROTINC(N, C, S, X, INCX, Y, INCY)
      DOUBLE PRECISION C, S, X(1), Y(1), T
      IX = 1
      IY = 1
      DO 10 I = 1, N
         T = C*X(IX) + S*Y(IY)
         Y(IY) = C*Y(IY) - S*X(IX)
         X(IX) = T
         IX = IX + INCX
         IY = IY + INCY
   10 CONTINUE
      END

C>    n d=0.25 D*3 i=3 D i=1
      SUBROUTINE ADDINC(N, ALPHA, X, INCX, Y, INCY)
      DOUBLE PRECISION ALPHA, X(1), Y(1)
      IX = 1
      IY = 1
      DO 10 I = 1, N
         Y(IY) = Y(IY) + ALPHA*X(IX)
         IX = IX + INCX
         IY = IY + INCY
   10 CONTINUE
      END

C>    n d=0.25 D D
      SUBROUTINE BLEND5(N, W, X, Y)
      DOUBLE PRECISION W, X(1), Y(1)
      M = MOD(N, 5)
      IF (M .EQ. 0) GO TO 20
      DO 10 I = 1, M
   10    Y(I) = X(I) + W*Y(I)
      IF (N .LT. 5) RETURN
   20 DO 30 I = M + 1, N, 5
         Y(I) = X(I) + W*Y(I)
         Y(I+1) = X(I+1) + W*Y(I+1)
         Y(I+2) = X(I+2) + W*Y(I+2)
         Y(I+3) = X(I+3) + W*Y(I+3)
         Y(I+4) = X(I+4) + W*Y(I+4)
   30 CONTINUE
      END

C>    n D D D
      SUBROUTINE GOLOOP(N, A, B, C)
      DOUBLE PRECISION A(1), B(1), C(1)
      I = 0
   10 I = I + 1
      A(I) = B(I)*C(I) - B(I)
      IF (I .LT. N) GO TO 10
      END

C>    n D*3
      SUBROUTINE WORKSP(N, W)
      DOUBLE PRECISION W(1)
      L1 = N
      L2 = 2*N
      DO 10 I = 1, N
         W(L2+I) = W(I)*W(L1+I) + 1
   10 CONTINUE
      END

C>    n D D D
      SUBROUTINE GASLAW(N, P, RHO, E)
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      DIMENSION P(N), RHO(N), E(N)
      COMMON /GAS/ GAMMA, PFLOOR, T
      GAMMA = 1.4D0
      PFLOOR = .3D0
      DO 10 I = 1, N
         T = (GAMMA - 1)*RHO(I)
         P(I) = DMAX1(T*E(I), PFLOOR)
   10 CONTINUE
      END

C>    n D*n D
      SUBROUTINE PACKED(N, AP, X)
      DOUBLE PRECISION AP(1), X(1)
      K = 0
      DO 10 J = 1, N
      DO 10 I = 1, J
         K = K + 1
   10    AP(K) = AP(K) + X(I)*X(J)
      END
