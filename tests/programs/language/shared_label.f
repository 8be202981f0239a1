C A jump from an outer loop to a CONTINUE that also ends the inner one starts
C the outer loop's next iteration.
      N = 0
      DO 10 I = 1, 4
      IF (MOD(I, 2) .EQ. 1) GO TO 10
      DO 10 J = 1, 3
      N = N + I*J
   10 CONTINUE
      PRINT '(I3)', N
      END
