      INTEGER*1 I
      K=0
      DO 10 I=-100,100
      GO TO 20
    5 K=K+1
   10 CONTINUE
      PRINT *,K
      STOP
   20 GO TO 5
      END
