C     gfortran refuses this without -fno-range-check.
C     stderr: this overflows integer, and wraps round to -2147483648
C     skip: gfortran
      PROGRAM WRAPS
      PRINT *, 2**31 - 1
      END
