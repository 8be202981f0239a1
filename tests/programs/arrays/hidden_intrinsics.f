C     Procedures with the names of intrinsics that a translation would use.
      PROGRAM HIDDEN
      INTEGER M(20), SUM
      EXTERNAL SUM, COUNT
      K = 0
      DO 10 I = 1, 20
   10 M(I) = MOD(7*I, 5) - 2
      DO 20 I = 1, 20
   20 IF (M(I) .GT. 0) K = K + 1
      CALL COUNT(K + SUM(19, M))
      CALL SEQ(20, M)
      PRINT *, M
      END

      SUBROUTINE SEQ(N, M)
      INTEGER M(N)
      DO 10 I = 1, N
   10 M(I) = M(I) + I
      END

      INTEGER FUNCTION SUM(N, M)
      INTEGER M(N)
      SUM = 0
      DO 10 I = 1, N
   10 SUM = SUM + M(I)
      END

      SUBROUTINE COUNT(K)
      PRINT *, K
      END
