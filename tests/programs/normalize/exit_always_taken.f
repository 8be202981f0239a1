C     An exit under a constant true test leaves its counters up to date.
      PROGRAM P
      REAL A(100), B(100,100)
      LOGICAL STRICT
      PARAMETER (STRICT=.TRUE.)
      DO 5 I=1,100
    5 A(I)=50-I
      K=0
      DO 10 I=1,100
      K=K+1
      IF (A(I).LT.0) THEN
        IF (STRICT) GO TO 20
        A(I)=0
      END IF
      DO 8 J=1,100
    8 B(J,K)=A(I)
   10 CONTINUE
   20 PRINT *, I, K, B(1,3)
      END
