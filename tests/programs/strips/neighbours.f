C     Loads of neighbouring elements that share their addresses, strips
C     that overlap at the end, and loops that meet their own last stores.
C     skip: f90 8x gfortran
      PROGRAM NEAR
      DOUBLE PRECISION X(2400), Y(2400)
      INTEGER IP(50), HASH
      DO 5 I = 1, 50
    5 IP(I) = MOD(13*I, 47) + 1
      DO 20 KIND = 1, 7
         HASH = 0
         DO 10 N = 0, 40
            CALL FILL(X, 2400, 1)
            CALL FILL(Y, 2400, 2)
            IF (KIND .EQ. 1) CALL TABLE(N, IP, X, Y)
            IF (KIND .EQ. 2) CALL WORDS(N, IP, X, Y)
            IF (KIND .EQ. 3) CALL ROW(N, 3 + MOD(N, 4), X, Y)
            IF (KIND .EQ. 4) CALL SAME(N, IP, X, Y, Y)
            IF (KIND .EQ. 5) CALL BAND(N, 40 - N, X, Y)
            IF (KIND .EQ. 6) CALL GROW(N, X, Y)
            IF (KIND .EQ. 7) CALL BLOCKS(N, X, X(1201), Y)
            CALL MIX(Y, 4800, HASH)
   10    CONTINUE
         PRINT *, KIND, HASH
   20 CONTINUE
      END

      SUBROUTINE TABLE(N, IP, C, Y)
      DOUBLE PRECISION C(3,50), Y(N)
      INTEGER IP(N)
      DO 10 I = 1, N
         K = IP(I)
   10 Y(I) = (C(3,K)*I + C(2,K))/(C(1,K) + 9)
      END

      SUBROUTINE WORDS(N, IP, K, L)
      INTEGER IP(N), K(100), L(N)
      DO 10 I = 1, N
   10 L(I) = IEOR(K(IP(I))/3, K(IP(I)+1)/5)
      END

      SUBROUTINE ROW(N, LD, Z, Y)
      COMPLEX*16 Z(LD,*)
      DOUBLE PRECISION Y(N)
      DO 10 I = 1, N
   10 Y(I) = DBLE(Z(2,I))/(DIMAG(Z(2,I)) + 9)
      END

C     Y and Z are one array, so no iteration may run twice.
      SUBROUTINE SAME(N, IP, X, Y, Z)
      DOUBLE PRECISION X(50), Y(N), Z(N)
      INTEGER IP(N)
      DO 10 I = 1, N
   10 Y(I) = (Z(I) + 1)/(X(IP(I)) + 9)
      END

      SUBROUTINE BAND(N, M, A, Y)
      DOUBLE PRECISION A(41,*), Y(*)
      DO 10 J = 1, N
      DO 10 I = J, J + M
   10 Y(I) = Y(I) + A(I-J+1,J)
      END

      SUBROUTINE GROW(N, K, L)
      INTEGER K(40,40), L(N), S
      DO 20 J = 1, N
         S = J
         DO 10 I = 1, J - 1
   10    S = IEOR(S, IAND(K(I,J), L(I)) + 1)
   20 L(J) = IAND(S + I, 65535)
      END

      SUBROUTINE BLOCKS(N, A, B, C)
      DOUBLE PRECISION A(5,5,N), B(5,5,N), C(5,5,N)
      DO 10 L = 1, N
      DO 10 J = 1, 5
      DO 10 K = 1, 5
      DO 10 I = 1, 5
   10 C(I,J,L) = C(I,J,L) - A(I,K,L)*B(K,J,L)
      END

      INCLUDE 'check.inc'
