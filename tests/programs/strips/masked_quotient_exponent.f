C     A fixed quotient under a mask may be the exponent of a complex.
      REAL A(100),C(100)
      INTEGER*2 H(8)
      DATA H/1,2,3,4,5,6,7,8/
      DO 1 I=1,100
      A(I)=MOD(I,3)
    1 C(I)=0
      CALL S(A,C,H,100,50,(2.,1.))
      CALL S(A,C,H,99,33,(2.,1.))
      PRINT *,C(1),C(2),C(3),C(100)
      END
      SUBROUTINE S(A,C,H,N,M,Z)
      REAL A(N),C(N)
      INTEGER*2 H(8)
      COMPLEX Z
      DO 1 I=1,N
      IF (A(I).GT.0) C(I)=A(I)/(A(I)+1)*REAL(Z**(N/M))
    1 CONTINUE
      END
