C     Arrays of unknown length, reached through an index array, a counter
C     or a test, at every distance from the array that is written.
C     skip: f90 8x gfortran
      PROGRAM REACH
      DOUBLE PRECISION W(300)
      INTEGER IP(40), IW(300), HASH
      DO 30 KIND = 1, 7
         HASH = 0
         DO 20 LAG = -85, 85
            CALL FILL(W, 300, 1)
            DO 5 I = 1, 300
    5       IW(I) = MOD(7*I, 40) + 1
            DO 10 I = 1, 40
   10       IP(I) = MOD(17*I, 40) + 1
            L = 100 + LAG
            IF (KIND .EQ. 1) CALL PICK(40, IP, W(L), W(100))
            IF (KIND .EQ. 2) CALL PAIRS(40, IP, W(L), W(100))
            IF (KIND .EQ. 3) CALL PLACE(40, IP, W(L), W(100))
            IF (KIND .EQ. 4) CALL KEEP(40, W(L), W(100))
            IF (KIND .EQ. 5) CALL EDGES(40, W(L), W(100))
            IF (KIND .EQ. 6) CALL ROWS(20, 2, IP, W(L), W(100))
            IF (KIND .EQ. 7) CALL CHAIN(40, IW(L), IW(70), IW(100))
            CALL MIX(W, 600, HASH)
            CALL MIX(IW, 300, HASH)
   20    CONTINUE
         PRINT *, KIND, HASH
   30 CONTINUE
      END

      SUBROUTINE PICK(N, IP, X, Y)
      DOUBLE PRECISION X(*), Y(N)
      INTEGER IP(*)
      DO 10 I = 1, N
   10 Y(I) = X(IP(I)) + 1
      END

      SUBROUTINE PAIRS(N, IP, X, Y)
      DOUBLE PRECISION X(1), Y(1)
      INTEGER IP(1)
      DO 10 I = 1, N
         J = 2*IP(I)
         Y(I) = X(J-1) + 1
         IF (J .GT. 9) Y(I) = Y(I)*X(J)
   10 CONTINUE
      END

      SUBROUTINE PLACE(N, IP, X, Y)
      DOUBLE PRECISION X(N), Y(*)
      INTEGER IP(*)
      DO 10 I = 1, N
   10 Y(IP(I)) = X(I) + 1
      END

      SUBROUTINE KEEP(N, X, Y)
      DOUBLE PRECISION X(N), Y(*)
      K = 3
      DO 10 I = 1, N
         IF (X(I) .LT. -5) GO TO 10
         K = K + 1
         Y(K) = X(I) + 1
   10 CONTINUE
      END

      SUBROUTINE EDGES(N, X, Y)
      DOUBLE PRECISION X(*), Y(*)
      DO 10 I = 1, N
         Y(I) = 1
         IF (I .NE. 1) Y(I) = Y(I) + X(I-1)/2
         IF (I + 5 .LE. N) Y(I) = Y(I) + X(I+5)/4
   10 CONTINUE
      END

      SUBROUTINE ROWS(N, M, IP, X, Y)
      DOUBLE PRECISION X(*), Y(N)
      INTEGER IP(N,M)
      DO 10 J = 1, M
      DO 10 I = 1, N
   10 Y(I) = Y(I) + X(IP(I,J))/2
      END

C     The index array itself may lie under the one that is written.
      SUBROUTINE CHAIN(N, IP, IX, IY)
      INTEGER IP(N), IX(*), IY(N)
      DO 10 I = 1, N
   10 IY(I) = IX(IP(I))
      END

      INCLUDE '../strips/check.inc'
