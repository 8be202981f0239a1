C     INTEGER*1, INTEGER*2 and LOGICAL*1 arrays, widened as they are loaded.
C     simd: 42 51 68 84
      PROGRAM NARROW
      INTEGER*2 A(400), B(400), H(400)
      INTEGER*1 C(400)
      LOGICAL*1 L(400)
      REAL X(400)
      INTEGER HASH, WB(200), WC(100), WL(100)
      EQUIVALENCE (B, WB), (C, WC), (L, WL)
      DO 20 KIND = 1, 8
         HASH = 0
         DO 10 N = 0, 330, 11
            DO 5 I = 1, 400
               A(I) = MOD(I*2731 + N, 65536) - 32768
               B(I) = MOD(I*977, 601) - 300
               H(I) = MOD(I*7, 50) + 1
               C(I) = MOD(I*37 + N, 256) - 128
               X(I) = I
    5       L(I) = MOD(I*I + N, 7) .LT. 3
            M = 0
            IF (KIND .EQ. 1) CALL BLEND(N, A, C, B(2))
            IF (KIND .EQ. 2) CALL FLAGS(N, A, L, C)
            IF (KIND .EQ. 3) CALL SLIDE(N, B, C)
            IF (KIND .EQ. 4) CALL TOTAL(N, A, L, X, M)
            IF (KIND .EQ. 5) CALL LOOKUP(N, H, X, B)
            IF (KIND .EQ. 6) CALL AGAIN(N, A, B, C)
            IF (KIND .EQ. 7) CALL SHEET(N/20, A, B)
            IF (KIND .EQ. 8) CALL OTHERS(N, A, B, H)
            CALL MIX(WB, 200, HASH)
            CALL MIX(WC, 100, HASH)
            CALL MIX(WL, 100, HASH)
            CALL MIX(X, 400, HASH)
            HASH = IEOR(HASH, M)
   10    CONTINUE
         PRINT *, KIND, HASH
   20 CONTINUE
      END

      SUBROUTINE BLEND(N, A, C, B)
      INTEGER*2 A(N), B(N), T
      INTEGER*1 C(N)
      DO 10 I = 1, N
         T = A(I)/4_2 + C(I)
   10 B(I) = MAX(B(I), IEOR(T, 77_2)) - ABS(B(I))
      END

      SUBROUTINE FLAGS(N, A, L, C)
      INTEGER*2 A(N)
      INTEGER*1 C(N)
      LOGICAL*1 L(N)
      DO 10 I = 1, N
         IF (L(I)) C(I) = A(I)/300
   10 L(I) = .NOT. L(I) .AND. A(I) .GT. C(I)
      END

      SUBROUTINE SLIDE(N, B, C)
      INTEGER*2 B(*)
      INTEGER*1 C(*)
      DO 10 I = 2, N
         B(I) = B(I+1) + B(I+2) + C(I)
   10 C(I) = B(I-1)/8
      END

      SUBROUTINE TOTAL(N, A, L, X, M)
      INTEGER*2 A(N)
      LOGICAL*1 L(N)
      REAL X(N)
      DO 10 I = 1, N
         X(I) = A(I)/8D0
   10 IF (L(I)) M = M + A(I)
      END

      SUBROUTINE LOOKUP(N, H, X, B)
      INTEGER*2 H(N), B(N)
      REAL X(50)
      DO 10 I = 1, N
   10 B(I) = SQRT(X(H(I)))*100
      END

C     What is read back has lost its upper bytes.
      SUBROUTINE AGAIN(N, A, B, C)
      INTEGER*2 A(N), B(N)
      INTEGER*1 C(N)
      DO 10 I = 1, N
         C(I) = A(I)
   10 B(I) = C(I) + IAND(INT(B(I)), 65535)/4
      END

      SUBROUTINE SHEET(N, A, B)
      INTEGER*2 A(20,*), B(20,*)
      DO 10 J = 1, N
      DO 10 K = 1, N
      DO 10 I = 1, N + 3
   10 B(I,J) = B(I,J) + A(I,K)/1000
      END

C     These have no vector form.
      SUBROUTINE OTHERS(N, A, B, H)
      INTEGER*2 A(*), B(*), H(N), S
      DO 10 I = 1, N
   10 B(I) = A(H(I))
      DO 20 I = N, 1, -1
   20 B(I+1) = B(I)/2
      DO 30 I = 1, N, 2
   30 B(I) = A(I)
      S = 0
      DO 40 I = 1, N
   40 S = S + H(I)
      B(400) = S
      M = H(1)
      DO 50 I = 1, N
   50 B(I) = B(I) + A((I+1)*(M+1) - M*I - M)/4
      END

      INCLUDE 'check.inc'
