C     A subscript stays right when its constant part exceeds 32 bits.
      PROGRAM P
      REAL A(10000)
      DO 10 ID=19990101,19990131
      J=ID-19990100
   10 A(200*J)=J
      PRINT *,A(200),A(6200)
      END
