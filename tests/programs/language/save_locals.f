C options: --save-locals
C gfortran: -fno-automatic
      DO 10 I = 1, 3
   10 CALL RECORD(I)
      END

      SUBROUTINE RECORD(I)
      INTEGER SEEN(3)
      SEEN(I) = 10*I
      PRINT *, SEEN
      END
