C     A scan for a sentinel goes on however large its counter is.
      PROGRAM P
      REAL A(100)
      A=1
      A(50)=0
      CALL S(A,1999999990)
      END
      SUBROUTINE S(A,K0)
      REAL A(*)
      K=K0+1
   10 IF (A(K-K0).EQ.0) GO TO 20
      K=K+1
      GO TO 10
   20 PRINT *,K
      END
