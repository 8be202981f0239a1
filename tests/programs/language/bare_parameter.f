C     PARAMETER without parentheses, as DEC and Univac compilers took it.
      PROGRAM BARE
      DOUBLE PRECISION D
      PARAMETER M = 3, D = 1.5D0/M, K = 2.5
      DIMENSION A(M)
      DATA A /M*1.0/
      PRINT *, M, D, K, A
      CALL ALONE
      END

      SUBROUTINE ALONE
      PARAMETER N = 5
      PRINT *, N
      END
