C     Small procedures called in loops.
      PROGRAM INLINE
      REAL A(40), B(40), G(6,40)
      COMMON /TALLY/ NCALLS, W(4)
      COMMON /MIXED/ IPAIR(2)
      EXTERNAL CLIP, TWICE
      DATA SEED /0./
      NCALLS = 0
      IPAIR(1) = 0
      IPAIR(2) = 0
      ISTATE = 7
      DO 10 I = 1, 40
         A(I) = 1.1*NEXT(ISTATE)
         B(I) = CLIP(A(I) - 20., 9.) + POWER(1.01, 7)
         DO 10 J = 1, 6
            G(J,I) = CLIP(CLIP(REAL(I*J), 90.), A(I))
   10 CONTINUE
      DO 20 I = 1, 39
         CALL TWICE(A(I), A(I), B(I+1))
         CALL COLUMN(G(2,I), 2)
         CALL MATRIX(G(1,I), 3, 4)
         CALL COUNT
   20 CONTINUE
      K = 1
      DO 30 I = 1, 10
         CALL BUMP(K, A(K))
         CALL OTHER
         SEED = SEED + KEEPS()
   30 CONTINUE
      DO 40 I = 1, 38
         CALL APPLY(CLIP, TWICE, B(I))
   40 CONTINUE
      PRINT *, ISTATE, NCALLS, K, IPAIR, SEED
      PRINT '(5ES16.8)', A, B, G
      END

      FUNCTION NEXT(ISTATE)
      ISTATE = MOD(17*ISTATE + 5, 41)
      NEXT = ISTATE
      END

      FUNCTION CLIP(X, TOP)
      CLIP = TOP
      IF (X .GT. TOP) RETURN
      CLIP = X
      END

C     The exponent is a variable here, however it is called.
      FUNCTION POWER(X, N)
      POWER = X**N
      END

      SUBROUTINE TWICE(X, Y, Z)
      X = X + Z
      Y = Y*2
      END

      SUBROUTINE COLUMN(V, K)
      REAL V(0:*)
      DO 10 I = 0, 2
         V(I) = V(I) + V(I+K)/4
   10 CONTINUE
      END

C     Reaches into the next column of its argument.
      SUBROUTINE MATRIX(U, M, N)
      REAL U(M,N)
      U(2,N) = U(2,N) - U(M,1)/8
      END

C     Procedures as arguments, and an array of its own.
      SUBROUTINE APPLY(F, S, V)
      REAL V(3), WORK(0:2)
      EXTERNAL F, S
      DO 10 I = 1, 3
         WORK(I-1) = F(V(4-I), 5.)
   10 CONTINUE
      CALL S(WORK(0), WORK(1), WORK(2))
      V(2) = WORK(0) - WORK(1)
      END

      SUBROUTINE COUNT
      COMMON /TALLY/ N, V(2,2)
      N = N + 1
      END

C     The element was chosen before its subscript changed.
      SUBROUTINE BUMP(K, X)
      K = K + 2
      X = K
      END

      SUBROUTINE OTHER
      COMMON /MIXED/ I, J
      I = I + 1
      J = J + I
      END

      FUNCTION KEEPS()
      DATA N /0/
      N = N + 1
      KEEPS = N
      END
