C     Matrix nests in every loop order, at sizes around the tile's edges.
      PROGRAM TILES
      PARAMETER (L = 45)
      DOUBLE PRECISION A(L,L), B(L,L), C(L,L)
      INTEGER SIZES(9), HASH
      DATA SIZES /0, 1, 3, 4, 8, 9, 32, 37, 45/
      DO 20 KIND = 1, 9
         HASH = 0
         DO 10 IM = 1, 9
         DO 10 IN = 1, 9
            M = SIZES(IM)
            N = SIZES(IN)
            K = SIZES(MOD(IM + 2*IN, 9) + 1)
            CALL FILL(A, L*L, 1)
            CALL FILL(B, L*L, 2)
            CALL FILL(C, L*L, 3)
            IF (KIND .EQ. 1) CALL JKI(M, N, K, A, B, C, L)
            IF (KIND .EQ. 2) CALL KJI(M, N, K, A, B, C, L)
            IF (KIND .EQ. 3) CALL IJK(M, N, K, A, B, C, L)
            IF (KIND .EQ. 4) CALL IKJ(M, N, K, A, B, C, L)
            IF (KIND .EQ. 5) CALL SPARSE(M, N, K, A, B, C, L)
            IF (KIND .EQ. 6) CALL TRANSP(M, N, K, A, B, C, L)
            IF (KIND .EQ. 7) CALL SWEEP(M, N, A, C, L)
            IF (KIND .EQ. 8) CALL ROWS(M, N, A, C, L)
            IF (KIND .EQ. 9) CALL SOLVE(M, N, A, C, L)
            CALL MIX(C, 2*L*L, HASH)
   10    CONTINUE
         PRINT *, KIND, HASH
   20 CONTINUE
      END

      SUBROUTINE JKI(M, N, K, A, B, C, L)
      DOUBLE PRECISION A(L,*), B(L,*), C(L,*)
      DO 10 J = 1, N
      DO 10 KK = 1, K
      DO 10 I = 1, M
   10 C(I,J) = C(I,J) + A(I,KK)*B(KK,J)/64
      END

      SUBROUTINE KJI(M, N, K, A, B, C, L)
      DOUBLE PRECISION A(L,*), B(L,*), C(L,*)
      DO 10 KK = K, 1, -1
      DO 10 J = 1, N
      DO 10 I = 1, M
   10 C(I,J) = C(I,J) - A(I,KK)*B(J,KK)
      END

      SUBROUTINE IJK(M, N, K, A, B, C, L)
      DOUBLE PRECISION A(L,*), B(L,*), C(L,*), S
      DO 20 I = 1, M
      DO 20 J = 1, N
         S = 0
         DO 10 KK = 1, K
   10    S = S + A(I,KK)*B(KK,J)
   20 C(I,J) = S
      END

      SUBROUTINE IKJ(M, N, K, A, B, C, L)
      DOUBLE PRECISION A(L,*), B(L,*), C(L,*)
      DO 10 I = 1, M
      DO 10 KK = 1, K
      DO 10 J = 1, N
   10 C(I,J) = C(I,J) + A(I,KK)*B(KK,J)
      END

      SUBROUTINE SPARSE(M, N, K, A, B, C, L)
      DOUBLE PRECISION A(L,*), B(L,*), C(L,*), T
      DO 40 J = 1, N
         DO 10 I = 1, M
   10    C(I,J) = -C(I,J)
         DO 30 KK = 1, K
            IF (B(KK,J) .GT. 0) THEN
               T = 3*B(KK,J)
               DO 20 I = 1, M
   20          C(I,J) = C(I,J) + T*A(I,KK)
            END IF
   30    CONTINUE
   40 CONTINUE
      END

      SUBROUTINE TRANSP(M, N, K, A, B, C, L)
      DOUBLE PRECISION A(L,*), B(L,*), C(L,*), S
      DO 20 J = 1, N
      DO 20 I = 1, M
         S = 0
         DO 10 KK = 1, K
   10    S = S + A(KK,I)*B(KK,J)
   20 C(I,J) = S - C(I,J)
      END

      SUBROUTINE SWEEP(M, N, A, C, L)
      DOUBLE PRECISION A(L,*), C(L,*)
      DO 10 J = 1, N
      DO 10 I = 2, M
   10 C(I,J) = C(I-1,J)*A(I,J) + 1
      END

      SUBROUTINE ROWS(M, N, A, C, L)
      DOUBLE PRECISION A(L,*), C(L,*)
      DO 20 I = 1, M
         C(I,1) = A(I,1)
         DO 10 J = 2, N
   10    C(I,J) = C(I,J-1)/2 + A(I,J)
   20 CONTINUE
      END

      SUBROUTINE SOLVE(M, N, A, C, L)
      DOUBLE PRECISION A(L,*), C(L,*)
      DO 10 J = 1, N
      DO 10 KK = 1, J - 1
      DO 10 I = 1, M
   10 C(I,J) = C(I,J) - A(KK,J)*C(I,KK)
      END

      INCLUDE 'check.inc'
