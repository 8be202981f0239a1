C     Loops that hold a short loop which ends by the data are laid out
C     two iterations at a time: odd and even counts, steps and labels.
      PROGRAM PAIRED
      INTEGER K(40)
      DO 30 N = 0, 9
         DO 20 IGAP = 1, 3
            DO 10 I = 1, 40
               K(I) = MOD(I*I*17 + N, 31)
   10       CONTINUE
            CALL SINK(N, IGAP, K, LAST)
            PRINT *, LAST, (K(I), I = 1, N)
            CALL DIGITS(N, 1, -IGAP, K, KOUNT, LAST)
            PRINT *, KOUNT, LAST
            CALL DIGITS(2, N, IGAP, K, KOUNT, LAST)
            PRINT *, KOUNT, LAST
   20    CONTINUE
   30 CONTINUE
      END

      SUBROUTINE SINK(N, IGAP, K, LAST)
      INTEGER K(*)
      DO 30 I = IGAP + 1, N
         KEY = K(I)
         J = I
   10    IF (K(J-IGAP) .LE. KEY) GO TO 20
         K(J) = K(J-IGAP)
         J = J - IGAP
         IF (J .GT. IGAP) GO TO 10
   20    K(J) = KEY
   30 CONTINUE
      LAST = I
      END

      SUBROUTINE DIGITS(I1, I2, ISTEP, K, KOUNT, LAST)
      INTEGER K(*)
      M = 0
      DO 10 I = I1, I2, ISTEP
         M = M + K(I)
         DO WHILE (M .GT. 9)
            M = M/10 + MOD(M, 10)
         END DO
   10 CONTINUE
      KOUNT = M
      LAST = I
      END
