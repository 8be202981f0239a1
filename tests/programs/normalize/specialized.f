C     Index ranges that are split, and invariant tests that are hoisted.
      PROGRAM SPLIT
      INTEGER A(60)
      DO 30 N = -1, 29, 6
         DO 10 I = 1, 60
            A(I) = I
   10    CONTINUE
         K = 0
         DO 20 M = -2, 32
            CALL RANGES(A, N, M, K)
            CALL SWITCH(A, N, M, K)
   20    CONTINUE
         CALL LIMITS(A, N, HUGE(N))
         CALL LIMITS(A, N, -HUGE(N))
         DO 25 I = 1, 60
            K = MOD(31*K + A(I), 1000003)
   25    CONTINUE
         PRINT *, N, K
   30 CONTINUE
      END

      SUBROUTINE RANGES(A, N, M, K)
      INTEGER A(*)
      DO 10 I = 1, N
         IF (I .LT. M) THEN
            A(I) = A(I) + 1
         ELSE
            A(I) = A(I) + 3*I
         END IF
   10 CONTINUE
      K = K + I
      DO 20 I = N, 2, -1
         IF (M + 1 .GE. I) A(I) = A(I) - 5
         IF (I .EQ. N) A(I) = A(I) + 7
   20 CONTINUE
      K = K + I
      DO 30 I = 1, N
         IF (I .NE. M) A(I) = A(I) + I
         IF (N - I .GT. 3) A(I) = A(I) - 2
   30 CONTINUE
      K = K + I
      DO 50 J = 1, 3
         DO 40 I = 1, N
            IF (I .EQ. 1) THEN
               A(I) = A(I) + J
            ELSE IF (I .LE. J + M) THEN
               A(I) = A(I) - J
            END IF
   40    CONTINUE
   50 CONTINUE
      END

      SUBROUTINE LIMITS(A, N, M)
      INTEGER A(*)
      DO 10 I = 1, N
         IF (I .LE. M) THEN
            A(I) = A(I) + 1
         ELSE
            A(I) = A(I) + 2
         END IF
   10 CONTINUE
      DO 20 I = N, 1, -1
         IF (I .GT. M) A(I) = A(I) + 4
         IF (I .NE. M) A(I) = A(I) + 8
   20 CONTINUE
      END

      SUBROUTINE SWITCH(A, N, M, K)
      INTEGER A(*)
      LOGICAL ODD
      ODD = MOD(M, 2) .NE. 0
      DO 20 J = 1, 2
         DO 10 I = 1, N
            IF (ODD) A(I) = A(I) + 1
            IF (J .EQ. 2) A(I) = A(I) - 4
            IF (M .NE. 0) THEN
               IF (N/M .GT. 1) A(I) = A(I) + 9
            END IF
   10    CONTINUE
   20 CONTINUE
      K = K + I
      END
