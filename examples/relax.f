C     Three kernels in the style of the 1970s, for the tutorial.
      PROGRAM RELAX
      PARAMETER (N = 500)
      REAL U(N+1), V(N+1), W(N), FLUX(N), TOTAL(N)
      DO 10 I = 1, N
         U(I) = MOD(I, 7)
         V(I) = 0.
         W(I) = 1. / I
   10 CONTINUE
      U(N+1) = 0.
      DO 20 ISTEP = 1, 200
         CALL SWEEP(N, U, V, W)
         CALL LIMIT(N, U, FLUX, 2.5)
         CALL TALLY(N, FLUX, W, TOTAL)
   20 CONTINUE
      PRINT 30, U(N/2), TOTAL(N)
   30 FORMAT (1X, 2F12.4)
      END

C     The first statement needs what the second set one iteration ago.
      SUBROUTINE SWEEP(N, U, V, W)
      REAL U(N+1), V(N+1), W(N)
      DO 10 I = 1, N
         U(I) = 0.5*U(I) + W(I)*V(I)
         V(I+1) = U(I+1) - W(I)
   10 CONTINUE
      END

C     A branch, written with an arithmetic IF.
      SUBROUTINE LIMIT(N, U, FLUX, CAP)
      REAL U(N), FLUX(N)
      DO 30 I = 1, N
         IF (U(I) - CAP) 10, 10, 20
   10    FLUX(I) = U(I)*U(I)
         GO TO 30
   20    FLUX(I) = CAP*U(I)
   30 CONTINUE
      END

C     A true recurrence, beside work that has none.
      SUBROUTINE TALLY(N, FLUX, W, TOTAL)
      REAL FLUX(N), W(N), TOTAL(N)
      TOTAL(1) = 0.
      DO 10 I = 2, N
         FLUX(I) = SQRT(FLUX(I) + W(I))
         TOTAL(I) = 0.5*TOTAL(I-1) + FLUX(I)
   10 CONTINUE
      END
