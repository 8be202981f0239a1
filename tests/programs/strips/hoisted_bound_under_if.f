C     A bound that divides stays under the IF that guards it.
      REAL A(100,10),B(10),C(100)
      DATA A/1000*1./,B/10*2./,C/100*3./
      CALL S(A,B,C,100,10,0)
      CALL S(A,B,C,100,10,2)
      PRINT *,C(1),C(100)
      END
      SUBROUTINE S(A,B,C,N,L,M)
      REAL A(N,L),B(L),C(N)
      DO 2 K=1,L
      IF (M.NE.0) THEN
        T=B(K)
        DO 1 I=1,N/M
    1   C(I)=C(I)+T*A(I,K)
      END IF
    2 CONTINUE
      END
