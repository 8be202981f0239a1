C     An element that a packed element subscripts is gathered.
      REAL A(100),X(100),C(100)
      INTEGER IB(100)
      DO 1 I=1,100
      A(I)=MOD(I,3)
      IB(I)=101-I
      C(I)=0
    1 X(I)=I
      CALL S(A,X,C,IB,100,1)
      CALL S(A,X,C,IB,64,2)
      PRINT *,C(1),C(2),C(4),C(50),C(100)
      END
      SUBROUTINE S(A,X,C,IB,N,M)
      REAL A(N),X(*),C(N)
      INTEGER IB(*)
      K=0
      DO 1 I=1,N
      IF (A(I).GT.0) THEN
        K=K+1
        C(I)=X(IB(K))
      END IF
    1 CONTINUE
      END
