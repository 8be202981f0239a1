C     Conditions inside loops. U arrays hold numbers of either sign.

C>    n U D D
      SUBROUTINE ONLYIF(N, C, A, B)
      DOUBLE PRECISION C(N), A(N), B(N)
      DO 10 I = 1, N
         IF (C(I) .GT. 0) A(I) = A(I) + B(I)*C(I)
   10 CONTINUE
      END

C>    n U D D
      SUBROUTINE UPWIND(N, V, Q, F)
      DOUBLE PRECISION V(N), Q(N), F(N)
      DO 10 I = 1, N - 1
         IF (V(I) .GE. 0) THEN
            F(I) = V(I)*Q(I)
         ELSE
            F(I) = V(I)*Q(I+1)
         END IF
   10 CONTINUE
      END

C>    n U D D D
      SUBROUTINE THREEW(N, C, A, B, D)
      DOUBLE PRECISION C(N), A(N), B(N), D(N)
      DO 40 I = 1, N
         IF (C(I)) 10, 20, 30
   10    A(I) = B(I) - D(I)
         GO TO 40
   20    A(I) = 0
         GO TO 40
   30    A(I) = B(I)*D(I)
         D(I) = C(I)
   40 CONTINUE
      END

C>    n U U D
      SUBROUTINE MINMOD(N, A, B, S)
      DOUBLE PRECISION A(N), B(N), S(N)
      DO 10 I = 1, N
         S(I) = 0
         IF (A(I)*B(I) .LE. 0) GO TO 10
         S(I) = A(I)
         IF (ABS(B(I)) .LT. ABS(A(I))) S(I) = B(I)
   10 CONTINUE
      END

C>    n D U D D
      SUBROUTINE ROOTS(N, B, C, X1, X2)
      DOUBLE PRECISION B(N), C(N), X1(N), X2(N), D
      DO 10 I = 1, N
         D = B(I)**2 - 4*C(I)
         IF (D .LT. 0) GO TO 10
         X1(I) = -.5D0*(B(I) + SQRT(D))
         X2(I) = C(I)/X1(I)
   10 CONTINUE
      END

C>    n U D i=0
      SUBROUTINE SELECT(N, A, B, M)
      DOUBLE PRECISION A(N), B(N)
      M = 0
      DO 10 I = 1, N
         IF (A(I) .LE. 0) GO TO 10
         M = M + 1
         B(M) = A(I)
   10 CONTINUE
      END

C>    n D d=2 i=0
      SUBROUTINE SEARCH(N, A, BOUND, K)
      DOUBLE PRECISION A(N), BOUND
      A(N) = 2*BOUND
      DO 10 I = 1, N
         IF (A(I) .GT. BOUND) GO TO 20
   10 CONTINUE
   20 K = I
      END
