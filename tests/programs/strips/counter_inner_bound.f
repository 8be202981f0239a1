C     The bound of a loop beside a counter is evaluated only under its IF.
      REAL A(64,8),B(64),F(64)
      DATA A/512*1./,B/64*0./,F/64*0./
      CALL S(A,B,F,64,0)
      F(3)=1
      CALL S(A,B,F,48,8)
      PRINT *,B(1)
      END
      SUBROUTINE S(A,B,F,N,M)
      REAL A(64,8),B(N),F(N)
      K=0
      DO 2 I=1,N
      IF (F(I).GT.0) THEN
        T=0
        DO 1 J=1,N/M
    1   T=T+A(I,J)
        K=K+1
        B(K)=T
      END IF
    2 CONTINUE
      END
