C     Eight one-line loops whose times on the Cray-1 were published by
C     Russell (1978), under his numbers.
      SUBROUTINE LOOP1(N, A)
      REAL A(N)
      DO 10 I = 1, N
   10 A(I) = 1.
      END

      SUBROUTINE LOOP3(N, A, B)
      REAL A(N), B(N)
      DO 10 I = 1, N
   10 A(I) = B(I) + 10.
      END

      SUBROUTINE LOOP5(N, A, B)
      REAL A(N), B(N)
      DO 10 I = 1, N
   10 A(I) = B(I) * 10.
      END

      SUBROUTINE LOOP7(N, A, B)
      REAL A(N), B(N)
      DO 10 I = 1, N
   10 A(I) = B(I) / 10.
      END

      SUBROUTINE LOOP9(N, A, B)
      REAL A(N), B(N)
      DO 10 I = 1, N
   10 A(I) = SIN(B(I))
      END

      SUBROUTINE LOOP11(N, A, B)
      REAL A(N), B(N)
      DO 10 I = 1, N
   10 A(I) = ABS(B(I))
      END

      SUBROUTINE LOOP13(N, A, B, C)
      REAL A(N), B(N), C(N)
      DO 10 I = 1, N
         C(I) = A(I)
         A(I) = B(I)
   10 B(I) = C(I)
      END

      SUBROUTINE LOOP15(N, A, B, C, D, E)
      REAL A(N), B(N), C(N), D(N), E(N)
      DO 10 I = 1, N
   10 A(I) = B(I) * C(I) + (D(I) * E(I))
      END
