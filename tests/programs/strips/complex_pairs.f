C     Complex sums and products that stay in pairs, with signed zeros.
      PROGRAM PAIRS
      PARAMETER (N = 43)
      COMPLEX*16 X(N), Y(N), Z(N), W(N), A
      COMPLEX C(N), D(N), E(N), B
      DOUBLE PRECISION R(N)
      DO 10 I = 1, N
         X(I) = DCMPLX(MOD(I,3) - 1, -(MOD(I,4)/3D0))
         Y(I) = DCMPLX(-(MOD(I,2)/7D0), MOD(I,5) - 2)
         R(I) = MOD(I,7) - 3
         C(I) = X(I)
   10    D(I) = Y(I)
      DO 90 K = 0, 2
         A = DCMPLX(K - 1, K/3D0)
         B = A
         DO 20 I = 1, N
            Z(I) = Y(I) + A*DCONJG(X(I))
   20       W(I) = -(A*X(I)) - DCONJG(A)*Y(I)
         PRINT *, Z, W
         DO 30 I = 1, N
            Z(I) = DCONJG(X(I))*Y(I) - Z(I)
   30       W(I) = R(I)*W(I) + (X(I) - DCONJG(Y(I)))*A
         PRINT *, Z, W
         DO 40 I = 1, N
            Z(I) = DCMPLX(-DIMAG(X(I)), DBLE(X(I))) - Y(I)*X(I)
   40       W(I) = -X(I) - Y(I) + DCONJG(X(I) + Y(I))
         PRINT *, Z, W
         DO 50 I = 1, N
   50       E(I) = D(I) - B*CONJG(C(I)) + C(I)*D(I)
         PRINT *, E
   90 CONTINUE
      END
