C     An inner bound that would divide by zero is not evaluated to cut a
C     nest into blocks.
      REAL A(64,64),B(64,64),C(64,64)
      DATA A/4096*1./,B/4096*2./,C/4096*0./
      CALL S(A,B,C,64,0,64)
      CALL S(A,B,C,64,40,64)
      PRINT *,C(1,1),C(64,64)
      END
      SUBROUTINE S(A,B,C,N,M,L)
      REAL A(N,N),B(N,N),C(N,N)
      DO 3 J=1,L
      DO 2 I=1,M
      DO 1 K=1,MODULO(N,M)
    1 C(I,J)=C(I,J)+A(I,K)*B(K,J)
    2 CONTINUE
    3 CONTINUE
      END
