C     A test of K-1 against HUGE(0) never ends a loop of GO TOs.
      PROGRAM P
      REAL A(100)
      INTEGER M(2)
      DATA M/2147483647,3/
      A=1
      A(50)=0
      CALL S(A,M(1))
      END
      SUBROUTINE S(A,MAXN)
      REAL A(*)
      K=1
   10 K=K+1
      IF (A(K).EQ.0) GO TO 20
      IF (K-1.LE.MAXN) GO TO 10
   20 PRINT *,K
      END
