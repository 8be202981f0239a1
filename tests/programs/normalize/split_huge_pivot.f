C     A test of I-J against HUGE(0) holds in every iteration.
      PROGRAM P
      REAL A(100), B(100)
      INTEGER KB(2)
      DATA KB/2147483647,3/
      DO 5 I=1,100
    5 A(I)=I
      DO 20 L=1,2
      CALL BAND(A,B,100,10*L,KB(L))
   20 PRINT *,B(1),B(12),B(100)
      END
      SUBROUTINE BAND(A,B,N,J,KB)
      REAL A(N),B(N)
      DO 10 I=1,N
      IF (I-J.LE.KB) THEN
        B(I)=A(I)
      ELSE
        B(I)=0
      END IF
   10 CONTINUE
      END
