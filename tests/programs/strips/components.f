C     Short loops over components, written out in the long loop around
C     them, and small work arrays that become scalars.
C     simd: 37 47 61 75 87
      PROGRAM PARTS
      DOUBLE PRECISION X(6*70), Y(6*70), Z(6*70), R(9)
      INTEGER HASH, LAST(4)
      DO 20 KIND = 1, 7
         HASH = 0
         DO 10 N = 0, 70
            CALL FILL(X, 6*70, 1)
            CALL FILL(Y, 6*70, N)
            CALL FILL(Z, 6*70, 3)
            CALL FILL(R, 9, 4)
            LAST(1) = -1
            LAST(2) = -1
            IF (KIND .EQ. 1) CALL TURN(N, R, X, Y, LAST)
            IF (KIND .EQ. 2) CALL CROSS(N, X, Z, Y, R)
            IF (KIND .EQ. 3) CALL DRIFT(N, X, Z, Y)
            IF (KIND .EQ. 4) CALL SIXES(N, X, Y)
            IF (KIND .EQ. 5) CALL PLACES(N, Y, LAST)
            IF (KIND .EQ. 6) CALL POWERS(N, X, Y)
            IF (KIND .EQ. 7) CALL CARRY(N, X, Y)
            CALL MIX(Y, 12*70, HASH)
            CALL MIX(R, 18, HASH)
            CALL MIX(LAST, 2, HASH)
   10    CONTINUE
         PRINT *, KIND, HASH
   20 CONTINUE
      END

C     The indices keep their values if the long loop makes no trip.
      SUBROUTINE TURN(N, R, X, Y, LAST)
      DOUBLE PRECISION R(3,3), X(3,*), Y(3,*)
      INTEGER LAST(2)
      K = 7
      L = 8
      DO 10 I = 1, N
      DO 10 K = 3, 1, -1
      DO 10 L = 1, K
   10 Y(K,I) = Y(K,I) + R(K,L)*X(L,I)
      LAST(1) = K
      LAST(2) = L
      END

      SUBROUTINE CROSS(N, A, B, C, R)
      DOUBLE PRECISION A(3,N), B(3,N), C(3,N), R(3), D(3)
      DO 20 I = 1, N
         DO 10 K = 1, 3
   10    D(K) = A(K,I) - B(K,I)
         C(1,I) = D(2)*B(3,I) - D(3)*B(2,I)
         C(2,I) = D(3)*B(1,I) - D(1)*B(3,I)
         C(3,I) = D(1)*B(2,I) - D(2)*B(1,I)
   20 CONTINUE
      IF (N .EQ. 0) RETURN
      DO 30 K = 1, 3
   30 R(K) = D(K)
      END

      SUBROUTINE DRIFT(N, V, W, X)
      DOUBLE PRECISION V(3,N), W(N), X(3,N)
      DO 20 I = 1, N
         IF (W(I) .GT. 1) THEN
            DO 10 K = 1, 3
   10       X(K,I) = X(K,I) + W(I)*V(K,I)/K
         ELSE IF (W(I) .LT. 0) THEN
            X(2,I) = V(3,I)
         END IF
   20 CONTINUE
      END

C     The division by zero in the first trip is never reached.
      SUBROUTINE SIXES(N, S, T)
      DOUBLE PRECISION S(6,N), T(6,N), U(6)
      SAVE U
      DO 20 I = 1, N
         DO 10 K = 1, 6
            U(K) = S(K,I)
   10    IF (K .GT. 1) U(K) = U(K) + U(K-1)*(12/(K - 1))
         DO 20 K = 1, 6
   20 T(K,I) = U(7-K)
      END

      SUBROUTINE PLACES(N, X, LOC)
      DOUBLE PRECISION X(*), BIG
      INTEGER LOC(2)
      DATA BIG /2.5D0/
      DO 10 I = 1, N
         IF (X(I) .GT. BIG) LOC(1) = I
         IF (X(I) .LT. -BIG) LOC(2) = I
   10 CONTINUE
      END

C     A power by a variable has other bits than one multiplied out.
      SUBROUTINE POWERS(N, X, Y)
      DOUBLE PRECISION X(N), Y(3,N)
      DO 10 I = 1, N
      DO 10 K = 1, 3
   10 Y(K,I) = (X(I) + 3.1D0)**(-2*K - 1) + EXP(K/7D0)
      END

      SUBROUTINE CARRY(N, X, Y)
      DOUBLE PRECISION X(N), Y(N), OLD(2)
      DATA OLD /1D0, 2D0/
      DO 10 I = 1, N
         Y(I) = OLD(1) - OLD(2)
         OLD(2) = OLD(1)
         OLD(1) = X(I)
   10 CONTINUE
      END

      INCLUDE 'check.inc'
