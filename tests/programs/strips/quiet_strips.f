C     Loops that seldom find anything pass whole strips at once. The
C     data rise, fall, tie or hold a NaN, and a bar may lie among them.
      PROGRAM QUIET
      DOUBLE PRECISION X(300), A, B, ZERO
      READ *, ZERO
      DO 30 N = 1, 300, 23
         DO 20 MODE = 1, 5
            DO 10 I = 1, 300
               X(I) = MOD(I*I*31 + N, 1009)
               IF (MODE .EQ. 2) X(I) = I
               IF (MODE .EQ. 3) X(I) = -I/40
               IF (MODE .EQ. 4 .AND. MOD(I,50) .EQ. 0) X(I) = ZERO/ZERO
   10       CONTINUE
            IF (MODE .EQ. 5) X(N) = 2000
            CALL RANGE(N, X)
            CALL BEST2(N, X, A, B)
            PRINT *, A, B
            CALL BEST2(N, X, A, X(N/2 + 1))
            PRINT *, A, X(N/2 + 1)
   20    CONTINUE
   30 CONTINUE
      END

      SUBROUTINE RANGE(N, X)
      DOUBLE PRECISION X(N), LOW, HIGH, T
      LOW = 500
      HIGH = -500
      KLOW = 0
      KHIGH = 0
      DO 20 I = 1, N
         T = X(I) + 1
         IF (.NOT. T .LE. LOW) GO TO 10
         LOW = T
         KLOW = I
         GO TO 20
   10    IF (T .GE. HIGH) THEN
            HIGH = T
            KHIGH = I
         END IF
   20 CONTINUE
      PRINT *, LOW, HIGH, KLOW, KHIGH, I, T .GT. 300
      END

      SUBROUTINE BEST2(N, X, A, B)
      DOUBLE PRECISION X(N), A, B
      A = -9
      B = -9
      DO 10 I = 1, N
         IF (X(I) .GT. A) THEN
            B = A
            A = X(I)
         ELSE IF (X(I) .GT. B) THEN
            B = X(I)
         END IF
   10 CONTINUE
      END
