C     A dummy array may run on into the next column of its actual.
      PROGRAM COLUMN
      DOUBLE PRECISION A(4,60), R(3,40)
      DATA A/240*1D0/, R/120*2D0/
      DO 10 K = 2, 5, 3
         CALL STEPS(A, 4, 40, K)
         PRINT *, A(1,40), A(2,40)
         CALL ROWS(A, 4, 40, K - 1)
         PRINT *, A(1,40), A(2,41)
   10 CONTINUE
      DO 20 J = 1, 38
   20    CALL SPILL(R(2,J))
      PRINT *, R
      DO 30 J = 1, 40
   30    CALL SPILL(R(1,J))
      PRINT *, R
      END

      SUBROUTINE STEPS(A, LD, N, K)
      DOUBLE PRECISION A(LD,*)
      DO 10 J = 1, N
   10    CALL STEP(A(1,J), K)
      END

      SUBROUTINE STEP(X, K)
      DOUBLE PRECISION X(*)
      X(K) = SQRT(X(1)**2 + 1)
      END

      SUBROUTINE ROWS(A, LD, N, INC)
      DOUBLE PRECISION A(LD,*)
      DO 10 J = 1, N
   10    CALL ROW(A(1,J), INC)
      END

      SUBROUTINE ROW(X, INC)
      DOUBLE PRECISION X(1)
      DO 10 I = 1, 3
   10    X(I*INC+1) = SQRT(X(1)**2 + I)
      END

      SUBROUTINE SPILL(X)
      DOUBLE PRECISION X(3)
      X(3) = X(1) + X(2)
      X(2) = X(3)/4
      END
