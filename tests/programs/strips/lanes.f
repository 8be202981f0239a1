C     Scalars that lanes carry, and each way of reaching memory, at every
C     length up to several strips and at every alignment.
      PROGRAM LANES
      PARAMETER (L = 320)
      DOUBLE PRECISION X(L), Y(L), Z(L), S(2)
      INTEGER K(2), HASH
      DO 20 KIND = 1, 13
         HASH = 0
         DO 10 N = 0, 150
            CALL FILL(X, L, N + 1)
            CALL FILL(Y, L, N + 2)
            CALL FILL(Z, L, N + 3)
            J = MOD(N, 8) + 1
            S(1) = .5D0
            S(2) = 1
            K(1) = 0
            K(2) = 3
            CALL KERNEL(KIND, N, X(J), Y(J), Z, S(1), S(2), K(1), K(2))
            CALL MIX(X, 2*L, HASH)
            CALL MIX(Y, 2*L, HASH)
            CALL MIX(S, 4, HASH)
            CALL MIX(K, 2, HASH)
   10    CONTINUE
         PRINT *, KIND, HASH
   20 CONTINUE
      END

      SUBROUTINE KERNEL(KIND, N, X, Y, Z, S, T, K, M)
      DOUBLE PRECISION X(*), Y(*), Z(*), S, T
      GO TO (10, 20, 30, 40, 50, 60, 70, 80, 90, 100, 110, 120, 130),
     &      KIND
C     The first greatest, and the last least.
   10 DO 11 I = 1, N
         IF (X(I) .GT. S) THEN
            S = X(I)
            K = I
         END IF
   11 CONTINUE
      RETURN
   20 DO 21 I = N, 1, -1
         IF (X(I) .LE. S) THEN
            S = X(I)
            K = I
            T = Y(I)
         END IF
   21 CONTINUE
      RETURN
C     Last values, and a count.
   30 DO 31 I = 1, N
         S = X(I) + 1
         IF (S .GT. 3) T = Y(I)
         IF (Y(I) .LT. 0) K = K + 2
   31 CONTINUE
      RETURN
C     Two wrap-around scalars.
   40 DO 41 I = 1, N
         X(I) = Y(I) + S*T
         T = S
         S = Y(I)
   41 CONTINUE
      RETURN
C     Compress and expand.
   50 DO 51 I = 1, N
         IF (Z(I) .GT. 0) THEN
            K = K + 1
            X(K) = Z(I)
            Y(I) = Z(K+150)
         END IF
   51 CONTINUE
      RETURN
C     A search.
   60 DO 61 I = 1, N
         IF (X(I) + Y(I) .GT. 4.5D0) GO TO 62
   61 CONTINUE
   62 K = I
      RETURN
C     Backwards, and both ways at once.
   70 DO 71 I = N, 1, -1
   71 X(I+1) = X(I)*Y(I)
      RETURN
   80 DO 81 I = 1, N
   81 X(I) = Y(N+1-I) - Z(I)
      RETURN
C     A recurrence between two vector parts.
   90 DO 91 I = 2, N
         T = SQRT(ABS(Z(I)))/(2 + Z(I)**2)
         X(I) = X(I-1) + T
         Y(I) = X(I)/(1 + T)
   91 CONTINUE
      RETURN
C     Loads just behind a store.
  100 DO 101 I = 3, N
         X(I) = Y(I-1) - Y(I-2)
         Y(I) = Z(I)*2
  101 CONTINUE
      RETURN
C     An element set under conditions and read again.
  110 DO 111 I = 1, N
         IF (X(I) .LT. 0) X(I) = Z(I)
         IF (Z(I) .GT. 1) THEN
            Y(I) = X(I)
         ELSE
            Y(I) = Y(I) - X(I)
         END IF
  111 CONTINUE
      RETURN
C     A division that only active lanes may do.
  120 DO 121 I = 1, N
         IF (INT(Z(I)) .NE. 0) X(I) = 1000/INT(Z(I))
         IF (Z(I) .GT. 9) Y(I) = M/K + Z(M*100000000)
  121 CONTINUE
      RETURN
C     Complex pairs.
  130 CALL ROTATE(N, X, Y)
      END

      SUBROUTINE ROTATE(N, X, Y)
      COMPLEX*16 X(N), Y(N)
      DO 10 I = 1, N
   10 X(I) = X(I)*(0.6D0, 0.8D0) + CONJG(Y(I))
      END

      INCLUDE 'check.inc'
