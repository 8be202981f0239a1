C     A translation reads no dummy of another ENTRY unless the source does.
      PROGRAM P
      REAL B(100)
      B=1
      CALL E1(B,100)
      CALL E2(B,50,2.)
      PRINT *,B(1),B(100)
      END
      SUBROUTINE E1(B,N)
      REAL B(N)
      M=0
      GO TO 5
      ENTRY E2(B,N,S)
      M=N
    5 DO 10 I=1,N
      IF (I.LE.M) B(I)=B(I)*S
   10 CONTINUE
      END
