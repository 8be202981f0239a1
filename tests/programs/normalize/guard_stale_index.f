C     The index array is written, under another name, just ahead of its use.
C     skip: f90 8x gfortran
      PROGRAM P
      INTEGER W(400)
      DO 5 I = 1, 400
    5 W(I) = MOD(7*I,40) + 1
      DO 6 I = 202, 241
    6 W(I) = 2000000000
      DO 7 L = 1, 2
    7 CALL A(39+L-L, W(201), W(51), W(L), W(202))
      PRINT *, W(202), W(240)
      END
      SUBROUTINE A(N, IQ, IP, IX, IY)
      INTEGER IQ(N), IP(*), IX(*), IY(N)
      DO 10 I = 1, N
   10 IY(I) = IX(IP(IQ(I)))
      END
