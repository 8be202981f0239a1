C     Each iteration of an outer loop has a counter of its own.
      INTEGER A(64,8),B(64,8),X(64),C(8)
      DO 1 I=1,64
      X(I)=I
      DO 1 J=1,8
      B(I,J)=0
    1 A(I,J)=MOD(I*J,5)
      CALL S(A,B,X,C,63,7)
      CALL S(A,B,X,C,64,8)
      PRINT *,C
      PRINT *,(B(1,J),J=1,8)
      END
      SUBROUTINE S(A,B,X,C,N,M)
      INTEGER A(64,M),B(64,M),X(N),C(M)
      DO 3 J=1,M
      K=0
      DO 1 I=1,N
      IF (A(I,J).GT.0) THEN
        K=K+1
        B(K,J)=A(I,J)
      END IF
    1 CONTINUE
      L=0
      DO 2 I=1,N
    2 L=L+X(I)*A(I,J)
      C(J)=L/(K+1)
    3 CONTINUE
      END
