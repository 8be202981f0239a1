C     An exit changes a condition that is fixed in the rest of the loop.
      SUBROUTINE SCAN(A, B, N, FLAG, X)
      REAL A(N), B(N)
      LOGICAL FLAG
      DO 10 I = 1, N
        IF (FLAG) B(I) = 1
        IF (A(I) .GT. 5) THEN
          FLAG = .NOT. FLAG
          IF (FLAG) X = X + 1
          GO TO 20
        END IF
   10 CONTINUE
   20 END

      REAL A(40), B(40)
      LOGICAL FLAG
      DO 20 K = 1, 2
        DO 10 I = 1, 40
          A(I) = I*0.2
          B(I) = 0
   10   CONTINUE
        FLAG = K .EQ. 1
        X = 0
        CALL SCAN(A, B, 40, FLAG, X)
        PRINT *, X, FLAG, B(26), B(27)
   20 CONTINUE
      END
