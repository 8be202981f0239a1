C Each intrinsic on variables, and on constants, which the parser folds.
      PROGRAM BUILTS
      IMPLICIT DOUBLE PRECISION (D), COMPLEX (C), COMPLEX*16 (Z)
      INTEGER*1 I1
      INTEGER*2 I2
      INTEGER*8 I8
      CHARACTER*8 S
      DATA I, J, X, Y, D, C, Z /-7, 3, 0.6, -2.5, 0.3D0, (1, 2), (3, 4)/
      DATA I1, I2, I8, S /100, -300, 5000000000_8, ' ab ab'/
      PRINT *, INT(Y), IFIX(X), IDINT(D), NINT(Y), IDNINT(D), FLOOR(Y),
     &   CEILING(Y), AINT(Y), ANINT(Y), DNINT(D), FLOAT(I), DFLOAT(I)
      PRINT *, INT(-2.5), NINT(-2.5), FLOOR(-2.5), ANINT(-2.5), SNGL(D)
      PRINT *, MOD(I, J), MODULO(I, J), AMOD(Y, X), MODULO(Y, X),
     &   ISIGN(J, I), SIGN(X, Y), IDIM(J, I), DIM(X, Y), DPROD(X, X)
      PRINT *, MOD(-7, 3), MODULO(-7, 3), MODULO(-2.5, 0.6), 7/(-2),
     &   2**(-1), (-1)**(-3), I**J, X**I, Y**2, D**X
      PRINT *, MAX0(I, J, 1), AMAX1(X, Y), AMIN0(I, J), MAX1(X, Y),
     &   DMIN1(D, 1D0), IABS(I), CABS(C), CDABS(Z)
      PRINT *, SQRT(X), EXP(X), ALOG(X), ALOG10(X), SIN(X), COS(X),
     &   TAN(X), ASIN(X), ACOS(X), ATAN(X), ATAN2(X, Y), SINH(X),
     &   COSH(X), TANH(X), ERF(X), GAMMA(X), HYPOT(X, Y)
      PRINT *, SQRT(.3D0), EXP(.3D0), LOG(.3D0), LOG10(.3D0), SIN(.3D0),
     &   TAN(.3D0), ACOS(.3D0), ATAN2(.3D0, -2D0), TANH(.3D0),
     &   ERFC(.3D0), LOG_GAMMA(.3D0), .3D0**.7D0, 1.1**17
      PRINT *, CMPLX(I), CMPLX(X, D), DCMPLX(X, D), AIMAG(C), DIMAG(Z),
     &   REAL(Z), DBLE(C), CONJG(C), C*Z, C/Z, C**J, CSQRT(C), CDEXP(Z)
      PRINT *, (1.1, 2.2)*(3.3, 4.4), (1.1D0, 2.2)/(3, 4), (1, 2)**3,
     &   SQRT((1.0, 2.0)), ABS((1.1, 2.2))
      PRINT *, IAND(I, Z'FF'), IOR(I, J), IEOR(I, J), NOT(I),
     &   ISHFT(I, -J), ISHFTC(I, J, 8), IBITS(I, 1, J), IBSET(J, 4),
     &   IBCLR(I, 0), BTEST(I, J), RSHIFT(I, 1), POPCNT(I), LEADZ(J)
      PRINT *, ISHFT(-7, -3), ISHFTC(-7, 3, 8), IBITS(-7, 1, 3),
     &   RSHIFT(-7, 1), POPCNT(-7), TRAILZ(8), INT(B'101'), INT(O'17')
      CALL MVBITS(I, 0, 4, J, 8)
      PRINT *, J, I1 + I1/I1, I2*I, I8*I2, INT(X*1E10, 8), ISHFT(I2, -4)
      PRINT *, LEN(S), LEN_TRIM(S), INDEX(S, 'ab'), ICHAR(S(2:2)),
     &   INDEX(S, 'ab', BACK=.TRUE.), CHAR(65), LGE(S, 'a'), S .LT. ' b'
      PRINT *, TRIM(S), ADJUSTL(S), ADJUSTR(S), REPEAT(S(2:3), 2),
     &   'abcdef'(2:4), S(:2) // S(6:), '|'
      PRINT *, EPSILON(X), HUGE(D), TINY(X), HUGE(I2), DIGITS(D),
     &   RADIX(X), KIND(Z), MINEXPONENT(D), MAXEXPONENT(X), RANGE(I8),
     &   PRECISION(D), BIT_SIZE(I1), SELECTED_REAL_KIND(10)
      PRINT *, EXPONENT(Y), EXPONENT(D*1D-310), EXPONENT(X - X),
     &   TRANSFER(X, I), ISNAN(X), MERGE(X, Y, I .GT. 0)
      END
