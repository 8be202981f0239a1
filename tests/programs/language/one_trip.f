C options: --one-trip
C FORTRAN 66 runs the body of a DO before it looks at the bounds.
      N = 0
      K = -1
      DO 10 I = 5, 1
   10 N = N + I
      DO 20 J = 1, 3, K
   20 N = N + 10*J
      DO 30 L = 1, 3
   30 N = N + 100
      PRINT '(4I4)', N, I, J, L
      END
