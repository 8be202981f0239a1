C     An element is counted up just before another is tested for parity.
      PROGRAM PARITY
      INTEGER A(30), B(30)
      DO 10 I = 1, 30
         A(I) = 0
         B(I) = I/2
   10 CONTINUE
      DO 20 N = 26, 27
         CALL MARK(A, B, N)
   20 CONTINUE
      PRINT '(30I3)', A
      END

      SUBROUTINE MARK(A, B, N)
      INTEGER A(*), B(*)
      DO 10 I = 2, N, 3
         A(I+2) = A(I+2) + 1
         IF (MOD(B(I), 2) .EQ. 0) GO TO 10
         A(I+1) = MOD(I*N, 97)
   10 CONTINUE
      END
