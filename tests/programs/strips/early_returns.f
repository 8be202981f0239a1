C     Returns before a procedure's frame is built keep the result, and
C     the registers in which the caller holds its own values.
      PROGRAM EARLY
      DOUBLE PRECISION X(40), WEIGH, S, T
      DO 10 I = 1, 40
         X(I) = I/7D0
   10 CONTINUE
      S = 0
      T = 1
      K = 0
      DO 30 N = -1, 40, 3
         DO 20 MODE = 0, 4
            S = S + WEIGH(N, MODE, X, INFO)
            T = T*0.5D0 + S
            K = K*3/4 + INFO*N + MODE
   20    CONTINUE
         PRINT *, N, S, T, K
   30 CONTINUE
      END

      DOUBLE PRECISION FUNCTION WEIGH(N, MODE, X, INFO)
      DOUBLE PRECISION X(*), W(40)
      WEIGH = -1
      INFO = 1
      IF (N .LE. 0) RETURN
      INFO = 2
      IF (MODE .EQ. 0) GO TO 30
      IF (MODE .EQ. 1) THEN
         WEIGH = X(N)
         INFO = 3
         RETURN
      END IF
      DO 10 I = 1, N
         W(I) = X(I)*MODE
   10 CONTINUE
      INFO = 4
      IF (MODE .EQ. 2) RETURN
      DO 20 I = 1, N
         WEIGH = WEIGH + ATAN(W(N+1-I))
   20 CONTINUE
   30 INFO = INFO + 10
      END
