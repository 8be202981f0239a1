C     Kernels for setting the simulator beside published Cray-1 rates.
C     The first seven do the arithmetic of Livermore kernels 1, 3, 5, 7,
C     9, 11 and 13.

C     A fragment of hydrodynamics.
      SUBROUTINE HYDRO(N, BASE, C1, C2, OUT, SCALE, F)
      REAL OUT(N), SCALE(N), F(N+11)
      DO 10 I = 1, N
   10 OUT(I) = BASE + SCALE(I) * (C1*F(I+10) + C2*F(I+11))
      END

C     An inner product. Only --fp fast may reorder its sum.
      FUNCTION DOT(N, A, B)
      REAL A(N), B(N)
      DOT = 0.
      DO 10 I = 1, N
   10 DOT = DOT + A(I) * B(I)
      END

C     Elimination below the diagonal of a tridiagonal system.
      SUBROUTINE TRIDI(N, SOL, RHS, PIV)
      REAL SOL(N), RHS(N), PIV(N)
      DO 10 I = 2, N
   10 SOL(I) = PIV(I) * (RHS(I) - SOL(I-1))
      END

C     An equation of state: three quadratics, nested in a fourth.
      SUBROUTINE STATE(N, C1, C2, C3, OUT, F, G, H)
      REAL OUT(N), F(N+6), G(N), H(N)
      QUAD(P0, P1, P2, AT) = P0 + AT * (P1 + AT * P2)
      DO 10 I = 1, N
   10 OUT(I) = QUAD(QUAD(F(I), G(I), H(I), C1),
     &              QUAD(F(I+3), F(I+2), F(I+1), C1),
     &              QUAD(F(I+6), F(I+5), F(I+4), C2), C3)
      END

C     A predictor: each column's first row from ten of its other rows.
      SUBROUTINE PREDIC(N, W, TABLE)
      REAL W(8), TABLE(25,N)
      DO 10 I = 1, N
   10 TABLE(1,I) = W(1)*TABLE(13,I) + W(2)*TABLE(12,I)
     &           + W(3)*TABLE(11,I) + W(4)*TABLE(10,I)
     &           + W(5)*TABLE(9,I) + W(6)*TABLE(8,I) + W(7)*TABLE(7,I)
     &           + W(8)*(TABLE(5,I) + TABLE(6,I)) + TABLE(3,I)
      END

C     Running sums.
      SUBROUTINE PREFIX(N, TOTAL, TERM)
      REAL TOTAL(N), TERM(N)
      DO 10 I = 2, N
   10 TOTAL(I) = TOTAL(I-1) + TERM(I)
      END

C     Particles in the cells of a periodic grid: push each by its cell's
C     field, move it, nudge it by its new cell, and count it there.
      SUBROUTINE PUSH(N, PART, EX, EY, DX, DY, JX, JY, RHO)
      REAL PART(4,N), EX(0:63,0:63), EY(0:63,0:63), DX(0:63), DY(0:63)
      REAL RHO(0:127,0:127)
      INTEGER JX(0:63), JY(0:63)
      ICELL(POS) = IAND(INT(POS), 63)
      DO 10 I = 1, N
         IX = ICELL(PART(1,I))
         IY = ICELL(PART(2,I))
         PART(3,I) = PART(3,I) + EX(IX,IY)
         PART(4,I) = PART(4,I) + EY(IX,IY)
         X = PART(1,I) + PART(3,I)
         Y = PART(2,I) + PART(4,I)
         IX = ICELL(X)
         IY = ICELL(Y)
         PART(1,I) = X + DX(IX)
         PART(2,I) = Y + DY(IY)
         IX = IX + JX(IX)
         IY = IY + JY(IY)
   10 RHO(IX,IY) = RHO(IX,IY) + 1.
      END

      SUBROUTINE AXPY(N, A, X, Y)
      REAL X(N), Y(N)
      DO 10 I = 1, N
   10 Y(I) = Y(I) + A * X(I)
      END

C     The product of two matrices, as a textbook writes it.
      SUBROUTINE MATPRD(N, A, B, C)
      REAL A(N,N), B(N,N), C(N,N)
      DO 10 I = 1, N
         DO 10 J = 1, N
            C(I,J) = 0.
            DO 10 K = 1, N
   10 C(I,J) = C(I,J) + A(I,K) * B(K,J)
      END

C     A recurrence that looks LAG elements back.
      SUBROUTINE LAGGED(N, LAG, X, Y)
      REAL X(N+LAG), Y(N)
      DO 10 I = 1, N
   10 X(I+LAG) = 0.5 * X(I) + Y(I)
      END
