C     The element is chosen before the function that gives its value
C     is called, but after a longer expression is evaluated.
      INTEGER A(9), TOP
      COMMON TOP
      DATA A /9*0/
      TOP = 0
      A(NEXT()) = NEXT()
      A(TOP) = NEXT()
      A(NEXT()) = NEXT() + 10
      DO 10 I = 1, 2
   10 A(NEXT()) = NEXT()
      PRINT *, A
      END

      FUNCTION NEXT()
      COMMON N
      N = N + 1
      NEXT = N
      END
