C     Serial loops whose test is made across lanes: at lengths around a
C     strip and a batch, with few, half and all iterations chosen.
      PROGRAM SIEVES
      DOUBLE PRECISION X(200), Y(200), S
      INTEGER K(200), LENGTH(10)
      DATA LENGTH / 0, 1, 16, 17, 18, 33, 64, 65, 66, 200 /
      DO 30 L = 1, 10
         N = LENGTH(L)
         DO 20 M = 0, 4
            DO 10 I = 1, 200
               X(I) = MOD(I*37, 41)/7D0 - 1.5D0*M + 0.01D0
               Y(I) = I/3D0
               K(I) = MOD(I*13, 7) + 1
   10       CONTINUE
            CALL BLOCK(N, X, S)
            CALL SKIP(N, X, K, Y)
            PRINT *, N, M, S, (Y(I), I = 1, 7)
            CALL SETUP(N, X, Y)
            CALL CHANGE(N, X, S)
            PRINT *, S, X(1), X(MAX(N, 1))
            CALL FEED(N, X, Y(1), S)
            CALL FEED(N, X, X(MAX(N/2, 1)), S)
            PRINT *, S, Y(1), X(MAX(N/2, 1))
            CALL EXTEND(N, X, S)
            PRINT *, S
   20    CONTINUE
   30 CONTINUE
      END

      SUBROUTINE BLOCK(N, X, S)
      DOUBLE PRECISION X(*), S, T
      T = 1
      DO 10 I = 1, N
         IF (X(I) .GT. 0) T = T*0.75D0 + X(I)
   10 CONTINUE
      S = T + I
      END

      SUBROUTINE SKIP(N, X, K, Y)
      DOUBLE PRECISION X(*), Y(*)
      INTEGER K(*)
      DO 10 I = 1, N
         IF (X(I) .LE. 0) GO TO 10
         J = K(I)
         Y(J) = Y(J)/3 + X(I)
         IF (Y(J) .LT. 2) GO TO 10
         Y(J) = Y(J) - 1
   10 CONTINUE
      END

C     The scalars of the test are read by the work, and after the loop.
      SUBROUTINE SETUP(N, X, Y)
      DOUBLE PRECISION X(*), Y(*), D, R, T
      D = -1
      R = -1
      T = 2
      DO 10 I = 1, N
         D = X(I) - Y(I)/64
         R = D*D
         IF (R .LT. 1) THEN
            T = (T + D)/(2 + R)
         END IF
   10 CONTINUE
      PRINT *, I, D, R, T
      END

C     The work changes what later tests read.
      SUBROUTINE CHANGE(N, X, S)
      DOUBLE PRECISION X(*), S, T
      T = 1
      DO 10 I = 1, N - 1
         IF (X(I) .GT. 0) THEN
            T = T*0.5D0 + X(I)
            X(I+1) = X(I+1) - T
         END IF
   10 CONTINUE
      S = T
      END

C     It does so here too, when Z lies within X.
      SUBROUTINE FEED(N, X, Z, S)
      DOUBLE PRECISION X(*), Z, S, T
      T = 1
      DO 10 I = 1, N
         IF (X(I) .GT. -1) THEN
            T = T*0.5D0 + X(I)
            Z = -Z - T/8
         END IF
   10 CONTINUE
      S = S + T
      END

C     The extended range of FORTRAN 66: control leaves and comes back.
      SUBROUTINE EXTEND(N, X, S)
      DOUBLE PRECISION X(*), S, T
      T = 1
      DO 20 I = 1, N
         IF (X(I) .LE. -2) GO TO 20
         T = T*0.5D0 + X(I)
         IF (T .LT. 0) GO TO 30
   10    T = T/3
   20 CONTINUE
      S = T
      RETURN
   30 T = -T
      GO TO 10
      END
