C     What the random nests share: data that depends only on a seed, and
C     a checksum of bit patterns in which every NaN counts alike.

C     Chooses the scalar arguments. The first trial has few iterations.
      SUBROUTINE START(ISEED, ITRIAL, LIMIT, NANS)
      COMMON /ARGS/ N, M, INC, LAG, ISTEP, X
      COMMON /STATE/ KSUM, KEY, NAN, NWILD
      INTEGER*8 KSUM
      KSUM = 0
      NWILD = 0
      NAN = NANS
      KEY = MOD(ISEED, 30011) + 7919*ITRIAL
      N = NEXT(LIMIT + 1)
      M = NEXT(LIMIT + 1)
      IF (ITRIAL .EQ. 1) N = MOD(N, 4)
      IF (ITRIAL .EQ. 2) M = MOD(M, 5)
      IF (ITRIAL .EQ. 3) N = LIMIT - N/3
      INC = NEXT(5) - 2
      IF (ITRIAL .EQ. 3) INC = 1
      LAG = NEXT(19) - 9
      ISTEP = NEXT(6) - 3
      IF (ISTEP .GE. 0) ISTEP = ISTEP + 1
      X = (NEXT(200) - 100)/53.0
      END

      FUNCTION NEXT(LIMIT)
      COMMON /STATE/ KSUM, KEY, NAN, NWILD
      INTEGER*8 KSUM
      KEY = MOD(KEY*1103 + 12347, 1000003)
      NEXT = MOD(KEY/7, LIMIT)
      END

      SUBROUTINE FILLI(K, N, LOW, NVALS)
      INTEGER K(N)
      J = NEXT(900) + 50
      DO 10 I = 1, N
        K(I) = LOW + MOD(IAND(I*J, 1023)*(I + 3)/8, NVALS)
   10 CONTINUE
      END

      SUBROUTINE FILLK(K, N)
      INTEGER*8 K(N)
      INTEGER L(4000)
      CALL FILLI(L, N, -20, 41)
      DO 10 I = 1, N
        K(I) = L(I)
   10 CONTINUE
      END

      SUBROUTINE FILLR(A, N)
      COMMON /STATE/ KSUM, KEY, NAN, NWILD
      INTEGER*8 KSUM
      REAL A(N)
      INTEGER L(4000)
      CALL FILLI(L, N, -131, 263)
      DO 10 I = 1, N
        A(I) = L(I)/67.0
   10 CONTINUE
      DO 20 I = 1 + NEXT(30), N*NAN, 37
        A(I) = (A(I) - A(I))/(NAN - 1)
   20 CONTINUE
      END

      SUBROUTINE FILLD(D, N)
      DOUBLE PRECISION D(N)
      REAL A(4000)
      CALL FILLR(A, N)
      DO 10 I = 1, N
        D(I) = A(I)*0.99D0
   10 CONTINUE
      END

      SUBROUTINE SUMI(K, N)
      COMMON /STATE/ KSUM, KEY, NAN, NWILD
      INTEGER*8 KSUM
      INTEGER K(N)
      KSUM = MOD(KSUM, 1000000007)*31
      DO 10 I = 1, N
        KSUM = KSUM + K(I)*INT(I + 7, 8)
   10 CONTINUE
      END

C     Counts infinities and NaNs too. A value takes NWORDS words.
      SUBROUTINE SUMF(K, N, NWORDS)
      COMMON /STATE/ KSUM, KEY, NAN, NWILD
      INTEGER*8 KSUM
      INTEGER K(NWORDS, N)
      INF = 2139095040
      IF (NWORDS .EQ. 2) INF = 2146435072
      DO 10 I = 1, N
        MAG = IAND(K(NWORDS, I), 2147483647)
        IF (MAG .LT. INF) GO TO 10
        NWILD = NWILD + 1
        IF (MAG .EQ. INF) GO TO 10
        K(1, I) = 1
        K(NWORDS, I) = 1
   10 CONTINUE
      CALL SUMI(K, N*NWORDS)
      END

      SUBROUTINE FINISH(ISEED, ITRIAL)
      COMMON /STATE/ KSUM, KEY, NAN, NWILD
      INTEGER*8 KSUM
      WRITE (*, '(I10, I2, I21, I6)') ISEED, ITRIAL, KSUM, NWILD
      END

      FUNCTION HALVE(A)
      HALVE = A*0.5
      IF (A .GT. 1.0) HALVE = HALVE - 0.1
      END
