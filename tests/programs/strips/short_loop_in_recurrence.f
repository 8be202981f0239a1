C     A short vector loop within a recurrence leaves the longer vectors
C     of the loop around it whole.
      REAL Q(-2:37,-2:37), R(-2:37,-2:37)
      DOUBLE PRECISION D(-2:37,-2:37)
      INTEGER IM(-2:37,-2:37)
      DO 10 J = -2, 37
      DO 10 I = -2, 37
      Q(I,J) = MOD(7*I + 13*J + 50, 31)/16.
      D(I,J) = MOD(5*I + 3*J + 50, 17)/8D0
      R(I,J) = 0
   10 IM(I,J) = 1
      DO 20 M = 3, 4
      CALL S(Q, R, D, IM, 30, M, 37, T, BIG)
   20 PRINT *, T, BIG, SUM(R), SUM(IM)
      END
      SUBROUTINE S(Q, R, D, IM, N, M, LD, T, BIG)
      REAL Q(-2:LD,-2:*), R(-2:LD,-2:*)
      DOUBLE PRECISION D(-2:LD,-2:*)
      INTEGER IM(-2:LD,-2:*)
      T1 = 0.25
      S2 = 0.25
      DO 30 K = 1, M + 1
      IW = N
      DO 20 J = 0, 20
      R(IW-1,K-2) = (T1 - MIN(D(J+3,IW), 0.7D0)*0.6667)*0.5
      IF (Q(K,J) .GT. S2) S2 = Q(K,J)
      T1 = (D(IW,K) - Q(IW-1,J))*J*0.003333
      DO 10 I = 1, 16
   10 IM(IW,IW) = 0
   20 IW = J
   30 CONTINUE
      T = T1
      BIG = S2
      END
