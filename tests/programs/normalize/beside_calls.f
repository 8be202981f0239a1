C     Array work in loops that also print or call.
      PROGRAM BESIDE
      INTEGER A(0:13), B(0:13), C(0:13)
      COMMON /SEEN/ C, TOTAL
      INTEGER TOTAL
      DATA A /14*1/, B /14*2/
      TOTAL = 0
      DO 5 I = 0, 13
         C(I) = I
    5 CONTINUE
C     Both assignments can leave the loop.
      DO 10 I = 1, 12
         A(I) = A(I) + I
         PRINT *, A(I), B(I)
         B(I) = A(I)*2
   10 CONTINUE
C     These cannot: another iteration's element is printed,
      DO 20 I = 1, 12
         A(I) = A(I) + 3
         PRINT *, A(I+1), B(I-1)
         B(I) = I
   20 CONTINUE
C     a callee reads the array through COMMON,
      DO 30 I = 1, 12
         CALL SHOW
         C(I) = -I
   30 CONTINUE
C     or through its argument,
      DO 40 I = 2, 12
         CALL AHEAD(A(I))
         A(I) = 7*I
   40 CONTINUE
C     or sets a scalar that the assignment reads.
      DO 50 I = 1, 12
         CALL SHOW
         B(I) = TOTAL
   50 CONTINUE
      PRINT *, I, A, B, C
      END

      SUBROUTINE SHOW
      INTEGER C(0:13), TOTAL
      COMMON /SEEN/ C, TOTAL
      TOTAL = TOTAL + C(3)
      PRINT *, TOTAL
      END

      SUBROUTINE AHEAD(V)
      INTEGER V(*)
      V(2) = V(2) + V(1)
      PRINT *, V(2)
      END
