C     A fixed quotient under a mask may be added to a counter.
      REAL A(100),B(120)
      DATA B/120*0./
      DO 1 I=1,100
    1 A(I)=MOD(I,3)
      CALL S(A,B,100,10)
      CALL S(A,B,99,9)
      PRINT *,B(1),B(2),B(11),B(12),B(77)
      END
      SUBROUTINE S(A,B,N,M)
      REAL A(N),B(*)
      K=0
      DO 1 I=1,N
      IF (A(I).GT.0) THEN
        K=K+1
        B(K+N/M)=A(I)
      END IF
    1 CONTINUE
      END
