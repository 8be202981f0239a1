C     A counter keeps its steps through the last iterations of a nest.
      REAL A(50,50),B(50)
      DO 1 I=1,50
      B(I)=0
      DO 1 J=1,50
    1 A(J,I)=I
      CALL S(A,B,50,20,K)
      PRINT *,K,B(K),B(50)
      CALL S(A,B,31,21,K)
      PRINT *,K,B(K),B(31)
      END
      SUBROUTINE S(A,B,N,M,KK)
      REAL A(50,N),B(N)
      K=0
      DO 2 I=1,N
      T=0
      DO 1 J=1,M
    1 T=T+A(J,I)
      IF (T.GT.0) THEN
        K=K+1
        B(K)=T
      END IF
    2 CONTINUE
      KK=K
      END
