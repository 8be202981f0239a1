C     A fixed remainder under a mask may choose a column.
      REAL A(100),B(100,4),C(100)
      DO 1 I=1,100
      A(I)=MOD(I,3)
      C(I)=0
      DO 1 J=1,4
    1 B(I,J)=I+100*J
      CALL S(A,B,C,100,5,4)
      CALL S(A,B,C,50,5,3)
      PRINT *,C(1),C(14),C(50),C(100)
      END
      SUBROUTINE S(A,B,C,N,J,M)
      REAL A(N),B(100,M),C(N)
      DO 1 I=1,N
      IF (A(I).GT.0) C(I)=B(I,MOD(J,M)+1)
    1 CONTINUE
      END
