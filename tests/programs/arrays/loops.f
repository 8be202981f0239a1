C     Loops of every shape that translate has a form for. The text it
C     should print is in tests/cli/test_translate.py.
      PROGRAM LOOPS
      REAL A(-9:120), B(-9:120), C(-9:120), P(12,12), Q(12,12)
      INTEGER IP(120)
      DO 30 N = 0, 12, 4
        DO 10 I = -9, 120
          A(I) = MOD(I*7, 11) - 4.5
          B(I) = MOD(I*5, 13)*0.25
          C(I) = 1.0
          IF (I .GT. 0) IP(I) = MOD(I*3, 7)
   10   CONTINUE
        DO 20 J = 1, 12
          DO 20 I = 1, 12
            P(I,J) = I - J*0.5
   20       Q(I,J) = I*J
        CALL PLAIN(N, A(1), B(1), C(1))
        CALL STRIDE(N, A(40), B(1), N/4 - 1)
        CALL MASKED(N, A(1), B(1), IP)
        CALL SCALAR(N, A(1), B(1), C(1), T, I)
        PRINT *, I
        IF (N .GT. 0) PRINT *, T
        CALL MATRIX(N, P, Q, A(1))
        CALL IDIOMS(N, A(1), B(1), IP)
        CALL LAGGED(9*N, A(1), B(1))
        PRINT '(10F12.3)', A, B, C, P, Q
   30 CONTINUE
      END

      SUBROUTINE PLAIN(N, A, B, C)
      REAL A(*), B(*), C(*)
      DO 10 I = 1, N
        A(I) = B(I) + C(N-I+1)
        B(I+1) = 2.0*C(2*I)
   10 CONTINUE
      DO 20 I = 2, N
        C(I) = C(I-1) + B(I)
        A(I) = A(I) + I
   20 CONTINUE
      END

      SUBROUTINE STRIDE(N, A, B, INC)
      REAL A(*), B(*)
      IX = 20
      DO 10 I = 1, N
        A(IX) = B(I)
        IX = IX + INC
   10 CONTINUE
      END

      SUBROUTINE MASKED(N, A, B, IP)
      REAL A(*), B(*)
      INTEGER IP(*)
      DO 20 I = 1, N
        IF (A(I) .LT. 0.0) GO TO 10
        B(I) = SQRT(A(I))
        GO TO 20
   10   A(I) = -A(I)
   20 CONTINUE
      DO 30 I = 1, N
        IF (IP(I) .NE. 0) A(I) = B(IP(I)) + 60/IP(I)
   30 CONTINUE
      DO 40 I = 1, N
        B(IP(I)+1) = A(I)
   40 CONTINUE
      END

      SUBROUTINE SCALAR(N, A, B, C, T, I)
      REAL A(*), B(*), C(*)
      DO 10 J = 1, N
        S = A(J)
        A(J) = B(J)
        B(J) = S
   10 CONTINUE
      DO 20 I = 1, N
        T = A(I) + B(I)
        C(I) = T*0.5
   20 CONTINUE
      LAST = N
      DO 30 J = 1, N
        C(J) = C(J) + A(LAST)
        LAST = J
   30 CONTINUE
      S = 0.0
      DO 40 J = 1, N
        R = A(J)*B(J)
        C(J) = C(J) + R - S
        S = R
   40 CONTINUE
      END

      SUBROUTINE MATRIX(N, P, Q, X)
      REAL P(12,12), Q(12,12), X(*)
      DO 10 I = 1, N
        DO 10 J = 1, N
   10     P(I,J) = P(I,J) + Q(J,I)
      DO 20 I = 1, N
   20   P(I,I) = 1.0
      DO 30 J = 1, N
        DO 30 I = 1, N
   30     Q(I,J) = X(I)*X(J)
      DO 40 J = 1, N
        DO 40 I = 2, N
   40     Q(I,J) = Q(I-1,J) + P(I,J)
      DO 50 I = 1, N
        DO 50 J = 1, N
   50     X(I+J) = P(I,J)
      END

      SUBROUTINE IDIOMS(N, A, B, IP)
      REAL A(*), B(*)
      INTEGER IP(*)
      KSUM = 0
      NPOS = 0
      DO 10 I = 1, N
        KSUM = KSUM + IP(I)
        IF (A(I) .GT. 0.0) NPOS = NPOS + 1
   10 CONTINUE
      BIG = 0.0
      KBIG = 0
      DO 20 I = 1, N
        IF (ABS(A(I)) .GT. BIG) THEN
          BIG = ABS(A(I))
          KBIG = I
        END IF
   20 CONTINUE
      K = 0
      DO 30 I = 1, N
        IF (IP(I) .GT. 2) THEN
          K = K + 1
          B(K) = A(I)
        END IF
   30 CONTINUE
      DO 40 I = 3, N
        IF (IP(I) .EQ. 3) THEN
          A(I) = B(K+1)
          K = K + 1
        END IF
   40 CONTINUE
      PRINT *, KSUM, NPOS, BIG, KBIG, K
      END

      SUBROUTINE LAGGED(N, A, B)
      REAL A(*), B(*)
      DO 10 I = 1, N
        A(I+5) = A(I) + B(I)
   10 CONTINUE
      END
