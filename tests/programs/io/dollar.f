C     After $, the rest of the statement stays on one line.
      PROGRAM DOLLAR
      CHARACTER*8 LINES(2)
      WRITE (6, '(I2, 2X, $)') (I, I = 1, 3)
      WRITE (6, '(T3, I2, $)') 4, 5
      WRITE (6, '(A)') '|'
      WRITE (6, '(A/A, $)') 'a', 'b', 'c', 'd'
      WRITE (6, '($, A/A)') 'e', 'f'
      WRITE (6, '(A)') '|'
      WRITE (LINES, '(A, $)') 'a', 'b'
      PRINT *, LINES
      WRITE (10, '(I2, $)') 1, 2
      WRITE (10, '(T2, I2)') 3
      REWIND 10
      READ (10, '(A)') LINES(1)
      PRINT *, LINES(1)
      END
