C     Induction variables, wrap-around variables and forward
C     substitution, with the values that they leave behind.
      PROGRAM INDUCT
      INTEGER A(400), B(400), N, I, K
      DO 20 N = -1, 38, 3
         DO 10 I = 1, 400
            A(I) = I
            B(I) = MOD(7*I, 23)
   10    CONTINUE
         K = 3
         CALL STEPS(A, B, N, 2, K)
         CALL STEPS(A(200), B(200), N, -3, K)
         CALL STEPS(A, B, N, 0, K)
         CALL ARMS(A, B, N)
         CALL NESTED(A, B, N/4)
         CALL STRIDE(A, B, N, 3)
         CALL STRIDE(A, B, N, -2)
         CALL SUMS(A, N)
         CALL WRAP(A, B, N)
         CALL LEAVE(A, B, N)
         CALL MOVING(A, N)
         K = 0
         DO 15 I = 1, 400
            K = MOD(31*K + A(I), 1000003)
   15    CONTINUE
         PRINT *, N, K
   20 CONTINUE
      END

      SUBROUTINE STEPS(A, B, N, INC, K)
      INTEGER A(*), B(*)
      J = 1
      DO 10 I = 1, N
         A(J) = A(J) + B(I)
         J = J + INC
         K = K + 2
   10 CONTINUE
      PRINT *, I, J, K
      END

      SUBROUTINE ARMS(A, B, N)
      INTEGER A(*), B(*)
      J = 0
      L = 0
      DO 10 I = 1, N
         IF (B(I) .GT. 9) THEN
            J = J + 2
            A(J) = B(I)
         ELSE
            J = J + 1
            A(J) = -B(I)
            J = J + 1
         END IF
         M = L + 1
         A(200+M) = M
         L = M + 2
   10 CONTINUE
      PRINT *, J, L
      END

      SUBROUTINE NESTED(A, B, N)
      INTEGER A(*), B(*)
      K = 0
      DO 20 J = 1, N
         DO 10 I = 3, N
            K = K + 1
            A(K) = A(K) + I*J
   10    CONTINUE
         K = K + 2
   20 CONTINUE
      L = 0
      DO 40 J = 1, N
         DO 30 I = J, N
            L = L + 1
            A(L) = A(L) - B(I)
   30    CONTINUE
   40 CONTINUE
      PRINT *, K, L, J
      END

      SUBROUTINE STRIDE(A, B, N, ISTEP)
      INTEGER A(*), B(*)
      K = 0
      DO 10 I = 2, N, 3
         K = K + 1
         A(K) = B(I) + I
   10 CONTINUE
      PRINT *, I, K
      DO 20 I = 20, N + 1, ISTEP
         K = K + 1
         A(K) = A(K) + I
   20 CONTINUE
      PRINT *, I, K
      END

C     Increments that grow, and one made of another induction variable.
      SUBROUTINE SUMS(A, N)
      INTEGER A(*)
      K = 5
      L = 1
      M = 0
      DO 10 I = N, 2, -1
         K = K + 2*I - 1
         M = M + L
         L = L + 3
         A(I) = A(I) + K + M
   10 CONTINUE
      PRINT *, K, L, M
      END

      SUBROUTINE WRAP(A, B, N)
      INTEGER A(*), B(*)
      IM1 = 50
      IM2 = 49
      DO 10 I = 1, N
         A(I) = B(I) + 2*B(IM1) + 3*B(IM2)
         IM2 = IM1
         IM1 = I
   10 CONTINUE
      PRINT *, I, IM1, IM2
      END

      SUBROUTINE LEAVE(A, B, N)
      INTEGER A(*), B(*)
      K = 100
      DO 10 I = 1, N
         K = K + 2
         IF (B(I) .EQ. 2) GO TO 20
         A(K) = B(I)
         K = K + 1
   10 CONTINUE
      K = -K
   20 PRINT *, I, K
      END

C     The bounds are those on entry, whatever the loop does to them.
      SUBROUTINE MOVING(A, N)
      INTEGER A(*)
      K = N
      L = 1
      DO 10 I = L, K
         K = K + 1
         L = L + 2
         A(K+L) = I
   10 CONTINUE
      PRINT *, I, K, L
      END
