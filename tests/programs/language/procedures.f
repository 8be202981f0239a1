C ENTRY, statement functions, procedures as arguments, and old habits.
      PROGRAM PROCS
      EXTERNAL TWICE, SHOW
      INTRINSIC SQRT, IABS
      CHARACTER*6 PADDED, SHORT*2, TEXT*4, GREET
      REAL A(2, 3)
      SQUARE(X) = X*X
      HYP(X, Y) = SQRT(SQUARE(X) + SQUARE(Y))
      IHALF(I) = I/2.0
      PADDED(TEXT) = TEXT
      SHORT(TEXT) = TEXT // '!'
      DATA A /1., 2., 3., 4., 5., 6./
      X = 9
      PRINT *, HYP(3.0, 4.0), IHALF(7), X
      PRINT *, PADDED('abcdefg'), SHORT('wxyz'), '|'
C     The argument is evaluated once, though the body uses it twice.
      Y = SQUARE(TICK())
      PRINT *, Y, TICK()
      PRINT *, APPLY(TWICE, X), APPLY(SQRT, X), IAPPLY(IABS, -4)
      CALL RELAY(SHOW, A(1, 2), 4)
      Y = AREA(2.0, 3.0)
      K = ISIDE(5)
      PRINT *, Y, K, GREET('you')
      CALL BUMP((X))
      CALL BUMP(X + 0)
      CALL BUMPBY(X, 2.0)
      PRINT *, X
      END

      FUNCTION TICK()
      DATA COUNT /1/
      COUNT = COUNT + 1
      TICK = COUNT
      END

      FUNCTION TWICE(X)
      TWICE = 2*X
      END

      FUNCTION APPLY(F, X)
      APPLY = F(X)
      RETURN
      END

      FUNCTION IAPPLY(KF, I)
      IAPPLY = KF(I)
      END

      SUBROUTINE RELAY(S, V, N)
      EXTERNAL S
      DIMENSION V(1)
      CALL S(V, N)
      END

      SUBROUTINE SHOW(V, N)
      REAL V(0:N-1)
      N0 = N
      PRINT *, V, V(N0 - 1)
      END

      FUNCTION AREA(W, H)
      AREA = W*H
      RETURN
      ENTRY ISIDE(N)
      ISIDE = 4*N
      END

      CHARACTER*(*) FUNCTION GREET(WHO)
      CHARACTER*(*) WHO
      GREET = 'hi ' // WHO // '!'
      END

      SUBROUTINE BUMP(X)
      STEP = 1
      GO TO 10
      ENTRY BUMPBY(X, BY)
      STEP = BY
   10 X = X + STEP
      END
