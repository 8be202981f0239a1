C     An index keeps its value if both unrolled twins are skipped.
      PROGRAM P
      REAL A(100)
      A=1
      CALL S(0,A)
      CALL S(3,A)
      CALL S(-4,A)
      CALL S(9,A)
      END
      SUBROUTINE S(N,A)
      REAL A(*)
      I=77
      M=MOD(N,2)
      IF (M.EQ.0) GO TO 40
      DO 30 I=1,M
   30 A(I)=2*A(I)
   40 IF (N.LT.2) GO TO 60
      MP1=M+1
      DO 50 I=MP1,N,2
      A(I)=2*A(I)
   50 A(I+1)=2*A(I+1)
   60 PRINT *,I,A(1)
      END
