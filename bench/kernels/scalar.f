C     Code that is hard to vectorize: recurrences, sorts, integers, calls.

C>    n D D D D D D upto=100000
      SUBROUTINE TRIDIA(N, A, B, C, R, X, W)
      DOUBLE PRECISION A(N), B(N), C(N), R(N), X(N), W(N), P
      W(1) = C(1)/(B(1) + 4)
      X(1) = R(1)/(B(1) + 4)
      DO 10 I = 2, N
         P = B(I) + 4 - A(I)*W(I-1)
         W(I) = C(I)/P
         X(I) = (R(I) - A(I)*X(I-1))/P
   10 CONTINUE
      DO 20 I = N - 1, 1, -1
         X(I) = X(I) - W(I)*X(I+1)
   20 CONTINUE
      END

C>    n D D upto=100000
      SUBROUTINE IIR(N, X, Y)
      DOUBLE PRECISION X(N), Y(N)
      DO 10 I = 3, N
         Y(I) = X(I) + .5D0*Y(I-1) - .25D0*Y(I-2)
   10 CONTINUE
      END

C>    n D*n D*n
      SUBROUTINE SEIDEL(N, U, F)
      DOUBLE PRECISION U(N,N), F(N,N)
      DO 10 J = 2, N - 1
      DO 10 I = 2, N - 1
   10    U(I,J) = .25D0*(U(I-1,J) + U(I+1,J) + U(I,J-1) + U(I,J+1)
     &      + F(I,J))
      END

C>    n D D upto=100000
      SUBROUTINE SHELL(N, X, A)
      DOUBLE PRECISION X(N), A(N), T
      DO 10 I = 1, N
   10    A(I) = X(I)
      M = N
   20 M = (M + 1)/3
      IF (M .LT. 1) M = 1
      DO 50 I = M + 1, N
         T = A(I)
         J = I
   30    IF (A(J-M) .LE. T) GO TO 40
         A(J) = A(J-M)
         J = J - M
         IF (J .GT. M) GO TO 30
   40    A(J) = T
   50 CONTINUE
      IF (M .GT. 1) GO TO 20
      END

C>    n I I upto=100000
      SUBROUTINE HEAP(N, K, L)
      INTEGER K(N), L(N)
      DO 10 I = 1, N
   10    L(I) = K(I)
      DO 20 I = N/2, 1, -1
   20    CALL SIFT(L, I, N)
      DO 30 I = N, 2, -1
         ITOP = L(1)
         L(1) = L(I)
         L(I) = ITOP
         CALL SIFT(L, 1, I - 1)
   30 CONTINUE
      END

      SUBROUTINE SIFT(L, FIRST, LAST)
      INTEGER L(*), FIRST
      I = FIRST
      ITEM = L(I)
   10 J = 2*I
      IF (J .GT. LAST) GO TO 20
      IF (J .LT. LAST) THEN
         IF (L(J+1) .GT. L(J)) J = J + 1
      END IF
      IF (L(J) .LE. ITEM) GO TO 20
      L(I) = L(J)
      I = J
      GO TO 10
   20 L(I) = ITEM
      END

C>    n D D I upto=100000
      SUBROUTINE BISECT(N, X, T, K)
      DOUBLE PRECISION X(N), T(N)
      INTEGER K(N), HI
      DO 10 I = 1, N
   10    T(I) = .5D0 + DBLE(I)/N
      DO 30 I = 1, N
         LO = 1
         HI = N
   20    MID = (LO + HI)/2
         IF (X(I) .LT. T(MID)) THEN
            HI = MID
         ELSE
            LO = MID
         END IF
         IF (HI - LO .GT. 1) GO TO 20
         K(I) = LO
   30 CONTINUE
      END

C>    n I I I upto=100000
      SUBROUTINE EUCLID(N, K, L, M)
      INTEGER K(N), L(N), M(N)
      DO 20 I = 1, N
         IA = K(I) + 1
         IB = L(I)
   10    IF (IB .NE. 0) THEN
            IR = MOD(IA, IB)
            IA = IB
            IB = IR
            GO TO 10
         END IF
         M(I) = IA
   20 CONTINUE
      END

C>    n I i=0 upto=100000
      SUBROUTINE SIEVE(N, MARK, NPRIME)
      INTEGER MARK(N)
      DO 10 I = 1, N
   10    MARK(I) = 1
      NPRIME = 0
      DO 30 I = 2, N
         IF (MARK(I) .EQ. 0) GO TO 30
         NPRIME = NPRIME + 1
         DO 20 J = 2*I, N, I
   20       MARK(J) = 0
   30 CONTINUE
      END

C>    n I I64 upto=100000
      SUBROUTINE HISTO(N, K, NBIN)
      INTEGER K(N), NBIN(0:63)
      DO 10 I = 0, 63
   10    NBIN(I) = 0
      DO 20 I = 1, N
         J = K(I)/16
         NBIN(J) = NBIN(J) + 1
   20 CONTINUE
      END

C>    n P D d=0 upto=100000
      SUBROUTINE CHASE(N, NEXT, W, S)
      INTEGER NEXT(N)
      DOUBLE PRECISION W(N), S
      S = 0
      J = 1
      DO 10 I = 1, N
         S = S + W(J)
         J = NEXT(J)
   10 CONTINUE
      END

C>    n I upto=100000
      SUBROUTINE DARTS(N, NHITS)
      INTEGER NHITS(N)
      DOUBLE PRECISION UNIF, X, Y
      COMMON /STATE/ ISEED
      ISEED = 12345
      NHIT = 0
      DO 10 I = 1, N
         X = UNIF()
         Y = UNIF()
         IF (X*X + Y*Y .LT. 1) NHIT = NHIT + 1
         NHITS(I) = NHIT
   10 CONTINUE
      END

      DOUBLE PRECISION FUNCTION UNIF()
      COMMON /STATE/ ISEED
      ISEED = MOD(ISEED*1093 + 18257, 86436)
      UNIF = ISEED/86436D0
      END

C>    n D upto=100000
      SUBROUTINE ORBIT(N, PATH)
      DOUBLE PRECISION PATH(N), Y(2)
      EXTERNAL SPRING
      Y(1) = 1
      Y(2) = 0
      DO 10 I = 1, N
         CALL MIDPT(SPRING, Y, 1D-2)
         PATH(I) = Y(1) + 2
   10 CONTINUE
      END

      SUBROUTINE MIDPT(SLOPE, Y, H)
      DOUBLE PRECISION Y(2), H, D(2), Z(2)
      CALL SLOPE(Y, D)
      DO 10 I = 1, 2
   10    Z(I) = Y(I) + .5D0*H*D(I)
      CALL SLOPE(Z, D)
      DO 20 I = 1, 2
   20    Y(I) = Y(I) + H*D(I)
      END

      SUBROUTINE SPRING(Y, D)
      DOUBLE PRECISION Y(2), D(2)
      D(1) = Y(2)
      D(2) = -Y(1) - .1D0*Y(1)**3
      END
