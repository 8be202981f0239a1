C     X=MAX(0.,X) gives the same zero as Y=MAX(0.,X).
      REAL Z(2)
      DATA Z/0.,1./
      CALL S(-Z(1))
      END
      SUBROUTINE S(X)
      Y=MAX(0.,X)
      X=MAX(0.,X)
      PRINT *,SIGN(1.,Y).EQ.SIGN(1.,X)
      END
