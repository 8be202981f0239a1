C     Only one arm runs where a fixed condition steps a counter.
      REAL A(100),B(100),C(100)
      INTEGER M(2)
      DATA M/1,0/
      DO 1 I=1,100
      A(I)=I
      B(I)=0
    1 C(I)=0
      CALL S(A,B,C,100,M,K)
      PRINT *,K,B(1),B(100),C(1),C(100)
      END
      SUBROUTINE S(A,B,C,N,M,KK)
      REAL A(N),B(N),C(N)
      INTEGER M(2)
      K=0
      DO 1 I=1,N
      IF (M(1).GT.0) THEN
        K=K+1
        T=1.0
        B(K)=A(I)
      ELSE
        T=2.0
      END IF
      C(I)=T*SQRT(A(I))/(A(I)+1)
    1 CONTINUE
      KK=K
      END
