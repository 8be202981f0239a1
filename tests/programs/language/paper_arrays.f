C Fortran 8x as Allen and Kennedy write it, on cards.
C skip: gfortran
      REAL A(3, 3), X(3), Y(3)
      X = SEQ(1, 3)
      A(*, *) = 0
      A(2, *) = X*10
      IDENTIFY /1:3/ D(I) = A(I, I)
      D = D + X
      WHERE (X .GT. 1.5) X = X/X(2)
      Y = SCALED(X, 3) + 1
      PRINT '(9F5.1)', A, X, Y, DOTPRODUCT(X, D), SUM(A(*, 2))
      END

      FUNCTION SCALED(V, N)
      REAL SCALED(N), V(N)
      SCALED = N*V
      END
