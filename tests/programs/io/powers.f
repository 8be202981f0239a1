C     Powers and complex functions have the bits of gfortran's library.
      PROGRAM POWERS
      DOUBLE PRECISION D
      COMPLEX C
      COMPLEX*16 Z
      INTEGER*8 N8
      DO 10 N = -7, 7
         X = 1.1 + N / 16.0
         D = 1.1D0 + N / 16D0
         C = CMPLX(X, N * 0.3)
         Z = DCMPLX(N * 0.3D0, D)
         N8 = N
         M = N / 3 + 8 * MOD(N, 2)
         IF (M .EQ. 0) M = 1
         PRINT *, X**N, D**N, X**N8, D**N8, M**N, N8**IABS(N)
         PRINT *, C**N, Z**N8, C**C, Z**Z
         PRINT *, SQRT(C), EXP(Z), LOG(C), SIN(Z), COS(C)
   10 CONTINUE
      END
