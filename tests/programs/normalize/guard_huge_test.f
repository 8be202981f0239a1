C     A test against HUGE does not narrow the range that the guard covers.
C     skip: f90 8x gfortran
      PROGRAM P
      REAL W(200)
      INTEGER*8 M
      DO 7 L = 1, 2
      DO 5 I = 1, 200
    5 W(I) = I
      M = HUGE(M) - (L-1)*1000
      CALL A(60+L, M, W(1), W(13))
    7 PRINT *, W(20), W(30), W(60)
      END
      SUBROUTINE A(N, M, X, Y)
      REAL X(*), Y(*)
      INTEGER*8 M
      DO 10 I = 1, N
         IF (I .LE. M .AND. X(1) .GT. 0) Y(I) = X(I+10) + 1
   10 CONTINUE
      END
