C     A real DO that is jumped into takes as many trips as any other.
      PROGRAM EXTEND
      DO 20 K = 1, 30
      N = 0
      DO 10 X = K*0.1, 0.3, -0.1
      IF (N .EQ. 2) GO TO 30
   10 N = N + 1
   20 PRINT *, N, X
      STOP
   30 GO TO 10
      END
