C     Dummy procedures with no EXTERNAL, passed on before they are called.
      PROGRAM PASSED
      EXTERNAL TWICE, HELLO
      CALL OUTER(TWICE, HELLO)
      END

      SUBROUTINE OUTER(F, S)
      CALL INNER(F, S)
      X = APPLY(F, 3.0) + F(4.0)
      CALL S(X)
      CALL INNER(F, S)
      END

      SUBROUTINE INNER(F, S)
      CALL S(F(1.0))
      END

      FUNCTION APPLY(F, X)
      APPLY = F(X)
      END

      FUNCTION TWICE(X)
      TWICE = 2*X
      END

      SUBROUTINE HELLO(X)
      PRINT *, X
      END
