C     A sum in COMMON passes from loop to loop in a register, unless a
C     path between them may change it or leaves it unwritten.
      PROGRAM SUMS
      DOUBLE PRECISION X(20), S
      COMMON /TOTAL/ S
      DO 10 I = 1, 20
         X(I) = 1D0/(I + 1)
   10 CONTINUE
      DO 30 N = 0, 20, 5
         DO 20 M = 0, 3
            S = 0.125D0
            CALL TWICE(N, 3*M, M, X, X(20))
            PRINT *, S
            CALL TWICE(N, 3*M, M, X, S)
            PRINT *, S
   20    CONTINUE
   30 CONTINUE
      END

      SUBROUTINE TWICE(N1, N2, MODE, X, Z)
      DOUBLE PRECISION X(*), Z, S
      COMMON /TOTAL/ S
      IF (MODE .NE. 0) S = 1
      DO 10 I = 1, N1
         S = S + X(I)
   10 CONTINUE
      IF (MODE .EQ. 2) Z = Z/3
      IF (MODE .EQ. 3) CALL HALVE
      DO 20 I = 1, N2
         S = S*0.5D0 + X(I)
   20 CONTINUE
      DO 30 I = 1, N1
         S = S - X(I)**2
   30 CONTINUE
      END

      SUBROUTINE HALVE
      DOUBLE PRECISION S
      COMMON /TOTAL/ S
      S = S/2
      END
