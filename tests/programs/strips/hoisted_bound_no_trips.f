C     An inner bound is not evaluated if the outer loop has no trips.
      REAL A(100,10),B(10),C(100)
      DATA A/1000*1./,B/10*2./,C/100*3./
      CALL S(A,B,C,100,0)
      CALL S(A,B,C,100,7)
      PRINT *,C(1),C(100)
      END
      SUBROUTINE S(A,B,C,N,L)
      REAL A(N,*),B(*),C(N)
      DO 2 K=1,L
        DO 1 I=1,MODULO(N,L)
    1   C(I)=C(I)+B(K)*A(I,K)
    2 CONTINUE
      END
