C     An inquiry names the array without reaching into it.
C     skip: f90 8x gfortran
      REAL W(90)
      INTEGER IP(20)
      DO 5 I = 1, 90
    5 W(I) = I
      DO 6 I = 1, 20
    6 IP(I) = 23 - I
      DO 7 K = 1, 40, 13
      L = 2
    7 CALL A(20, L, IP, W(K), W(30))
      PRINT *, W
      END
      SUBROUTINE A(N, L, IP, X, Y)
      REAL X(L:*), Y(N)
      INTEGER IP(N)
      L = L + 3
      DO 10 I = 1, N
   10 Y(I) = X(IP(I)) + LBOUND(X,1)
      END
