C     A function in an output list may itself use an internal file.
      PROGRAM NESTED
      CHARACTER*5 SHOWN
      PRINT '(3A)', (SHOWN(I), I = 9, 11)
      END

      CHARACTER*5 FUNCTION SHOWN(N)
      WRITE (SHOWN, '(1H<, I3.3, 1H>)') N
      END
