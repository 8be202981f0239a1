C     A counter is right however large the loop's first index is.
      PROGRAM P
      REAL A(10000)
      K=0
      DO 10 ID=19990101,19990131
      K=K+200
   10 A(K)=ID-19990100
      PRINT *,K,A(200),A(6200)
      END
