C     A variable that shares a DO index's storage follows the index.
      PROGRAM P
      REAL A(100), B(100)
      INTEGER IV(2)
      EQUIVALENCE (I,J), (K,IV(2))
      DO 5 I=1,100
    5 A(I)=J
      DO 6 K=1,100
    6 B(K)=IV(2)
      PRINT *,A(1),A(50),B(1),B(50)
      END
