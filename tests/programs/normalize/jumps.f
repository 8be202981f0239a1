C     Loops made of jumps, and every sort of branch inside a loop.
      PROGRAM JUMPS
      INTEGER A(100), B(100), C(100)
      DO 30 N = -1, 43, 4
         DO 10 I = 1, 100
            A(I) = MOD(5*I, 21)
            B(I) = MOD(11*I, 17)
            C(I) = MOD(I, 7) - 1
   10    CONTINUE
         CALL COUNTS(A, B, N, 3)
         CALL WHILES(A, B, N)
         CALL CROSS(A, B, N)
         CALL TANGLE(A, B, C, N)
         CALL CASES(A, B, C, N)
         CALL EXITS(A, B, C, N)
         CALL REALS(N)
         K = 0
         DO 20 I = 1, 100
            K = MOD(31*K + A(I) + 3*B(I), 1000003)
   20    CONTINUE
         PRINT *, N, K
   30 CONTINUE
      END

      SUBROUTINE COUNTS(A, B, N, INC)
      INTEGER A(*), B(*)
      I = 0
   10 I = I + 1
      IF (I .GT. N) GO TO 20
      A(I) = A(I) + B(I)
      GO TO 10
   20 PRINT *, I
      I = 1
   30 A(I) = A(I) - 1
      I = I + 2
      IF (I .LE. N) GO TO 30
      PRINT *, I
      I = 0
   40 I = I + INC
      IF (I - N) 45, 50, 50
   45 B(I) = B(I) + 2
      GO TO 40
   50 PRINT *, I
      J = N + 3
      IF (N .GT. 20) GO TO 60
      J = 2
   60 A(J) = A(J) + 5
      J = J - 1
      IF (J .NE. 0) GO TO 60
      J = 1
   70 IF (J .GE. 3) GO TO 90
      I = 1
   80 A(I+J) = A(I+J) + J
      IF (I .GE. N) GO TO 85
      I = I + 1
      GO TO 80
   85 J = J + 1
      GO TO 70
   90 PRINT *, I, J
      END

      SUBROUTINE WHILES(A, B, N)
      INTEGER A(*), B(*)
      I = N
      DO WHILE (I .GT. 0)
         B(I) = B(I) + I
         I = I - 1
      END DO
      PRINT *, I
      I = 1
      DO WHILE (I .LE. N .AND. B(I) .LT. 35)
         A(I) = A(I) + 1
         I = I + 1
      END DO
      PRINT *, I
      A(N+2) = -1
      I = 0
      DO
         I = I + 1
         IF (A(I) .EQ. -1) EXIT
         IF (A(I) .EQ. 4) CYCLE
         B(I) = B(I) + A(I)
      END DO
      PRINT *, I
      END

C     Two branches that do not nest.
      SUBROUTINE CROSS(A, B, N)
      INTEGER A(*), B(*)
      DO 30 I = 1, N
         IF (A(I) .GT. 12) GO TO 10
         A(I) = A(I) + 7
         IF (B(I) .GT. 15) GO TO 20
         B(I) = B(I) - 3
   10    A(I) = A(I) + B(I)
   20    B(I) = A(I) - 2*B(I)
   30 CONTINUE
      END

C     More conditions than are minimised together.
      SUBROUTINE TANGLE(A, B, C, N)
      INTEGER A(*), B(*), C(*)
      DO 90 I = 1, N
         IF (C(I) .EQ. 0) GO TO 20
         IF (A(I)/C(I) .GT. 5) GO TO 30
   20    IF (B(I) .LT. 0) GO TO 40
         A(I) = A(I) + 1
   30    IF (MOD(A(I), 2) .EQ. 0) GO TO 50
         A(I) = A(I) + 2
   40    IF (MOD(A(I), 3) .EQ. 0) GO TO 60
         B(I) = B(I) + 4
   50    IF (MOD(B(I), 2) .EQ. 0) GO TO 70
         A(I) = A(I) + 8
   60    IF (MOD(B(I), 3) .EQ. 0) GO TO 80
         B(I) = B(I) + 16
   70    IF (C(I) .GT. 3) GO TO 90
   80    A(I) = A(I) + 32
   90 CONTINUE
      END

      SUBROUTINE CASES(A, B, C, N)
      INTEGER A(*), B(*), C(*)
      DO 40 I = 1, N
         GO TO (20, 10, 30, 20), C(I)
         A(I) = 0
   10    A(I) = A(I) + 100
         GO TO 40
   20    B(I) = B(I) + 200
   30    A(I) = A(I) - B(I)
   40 CONTINUE
      DO 80 I = 1, N
         IF (MOD(A(I), 5) + C(I)) 50, 60, 70
   50    A(I) = 1
         GO TO 80
   60    A(I) = 2
   70    B(I) = B(I) + A(I)
   80 CONTINUE
      END

C     Exits under a condition, and exits that do output.
      SUBROUTINE EXITS(A, B, C, N)
      INTEGER A(*), B(*), C(*)
      DO 10 I = 1, N
         IF (C(I) .GT. 0) THEN
            A(I) = A(I) + 1
            IF (60/C(I) + I .EQ. 38) GO TO 20
            B(I) = B(I) + 1
         END IF
   10 CONTINUE
   20 PRINT *, I
      DO 30 I = 1, N
         K = 2*I + C(I)
         IF (K .GT. 60) THEN
            PRINT *, 'large', I, K
            IF (N .GT. 36) RETURN
            GO TO 40
         END IF
         A(I) = A(I) + K
   30 CONTINUE
      PRINT *, 'none'
   40 A(1) = A(1) + 1
      END

C     A NaN takes the last way of an arithmetic IF.
      SUBROUTINE REALS(N)
      REAL X(50), Y(50)
      INTEGER K(50)
      ZERO = N - N
      DO 10 I = 1, 50
         X(I) = MOD(I, 3)
         Y(I) = 1
         IF (MOD(I, 5) .EQ. 0) X(I) = X(I)/ZERO
         IF (MOD(I, 10) .EQ. 0) Y(I) = Y(I)/ZERO
   10 CONTINUE
      DO 90 I = 1, 50
         K(I) = 0
         IF (X(I) - Y(I)) 20, 30, 40
   20    K(I) = K(I) + 1
   30    K(I) = K(I) + 1
   40    IF (X(I) - Y(I)) 50, 50, 60
   50    K(I) = K(I) + 3
   60    IF (X(I) - Y(I)) 90, 80, 90
   80    K(I) = 9
   90 CONTINUE
      IF (N .EQ. 3) PRINT '(50I1)', K
      END
