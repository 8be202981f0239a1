C     Operations whose rounding or edge cases depend on how they are done.
      PROGRAM OPS
      PARAMETER (N = 37)
      DOUBLE PRECISION X(N), Y(N), R(N,12)
      REAL S(N,3)
      COMPLEX*16 Z(N)
      INTEGER K(N,10), HASH
      CALL FILL(X, N, 5)
      CALL FILL(Y, N, 6)
      X(1) = .49999999999999994D0
      X(2) = -2.5D0
      DO 10 I = 1, N
         Y(I) = Y(I) + .01D0
         R(I,1) = Y(I)**7
         R(I,2) = Y(I)**(-3)
         R(I,3) = Y(I)**(I - 9)
         R(I,4) = ANINT(X(I))
         R(I,5) = AINT(X(I))
         R(I,6) = DIM(X(I), Y(I))
         R(I,7) = SIGN(X(I), Y(I))
         R(I,8) = MOD(X(I), Y(I))
         R(I,9) = MODULO(X(I), Y(I))
         R(I,10) = ABS(Y(I))**X(I)
         R(I,11) = ATAN2(X(I), Y(I)) + EXP(X(I))
         R(I,12) = MAX(X(I), Y(I), 1D0)
   10 CONTINUE
      DO 20 I = 1, N
         S(I,1) = REAL(Y(I))**5
         S(I,2) = SIN(REAL(X(I))) + I
         S(I,3) = ANINT(REAL(X(I))*3.5)
         Z(I) = DCMPLX(X(I), 1D0)/DCMPLX(Y(I), X(I))
   20 CONTINUE
      DO 30 I = 1, N
         J = I*I - 300
         K(I,1) = NINT(X(I))
         K(I,2) = J/(I - 40) + MOD(J, 7)
         K(I,3) = MODULO(J, I - 40)
         K(I,4) = ISHFT(J, 2*I - 42 + 10/I)
         K(I,5) = ISHFTC(J, MOD(I, 9) - 4, 11)
         K(I,6) = IBITS(J, 2, MOD(I, 20))
         K(I,7) = ISIGN(I, J) + IDIM(J, I)
         K(I,8) = (-1)**I + J**3 + 2**(I - 20)
         K(I,9) = FLOOR(X(I)) + CEILING(Y(I))
         K(I,10) = IBCLR(IBSET(J, MOD(I, 31)), 3)
   30 CONTINUE
      DO 40 J = 1, 12
         HASH = 0
         CALL MIX(R(1,J), 2*N, HASH)
         IF (J .LE. 10) CALL MIX(K(1,J), N, HASH)
         IF (J .LE. 3) CALL MIX(S(1,J), N, HASH)
         IF (J .EQ. 4) CALL MIX(Z, 4*N, HASH)
         PRINT *, J, HASH
   40 CONTINUE
      END

      INCLUDE 'check.inc'
