C Procedures of the program win over intrinsics that FORTRAN 77 did not have,
C and a local that is read before it is set starts at zero and is kept.
      REAL A(2)
      DATA A /1.0, 2.0/
      PRINT '(3F6.1)', SUM(2, A), GAMMA(3.0), SECOND()
      DO 10 I = 1, 3
   10 CALL FLUSH
      END

      FUNCTION SUM(N, A)
      REAL A(N)
      SUM = A(1) + 10*A(N)
      END

      FUNCTION GAMMA(X)
      GAMMA = -X
      END

      FUNCTION SECOND()
      SECOND = 7
      END

      SUBROUTINE FLUSH
      N = N + 1
      PRINT '(I2)', N
      END
