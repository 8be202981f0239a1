C options: --real8
C gfortran: -fdefault-real-8 -fdefault-double-8
      INTRINSIC SIN
      REAL*4 NARROW
      DOUBLE PRECISION D
      COMPLEX C
      X = 0.1
      NARROW = X
      D = X/3
      C = CMPLX(X, 1.0/3)
      PRINT *, X, NARROW, D, C, FLOAT(7)/3, ALOG(X), APPLY(SIN, X)
      END

      FUNCTION APPLY(F, X)
      APPLY = F(X)
      END
