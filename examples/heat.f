C     Heat spreads through a square plate whose top edge is held hot.
C     Prints the temperatures as a picture, and how far they are from
C     their steady state.
      PROGRAM HEAT
      PARAMETER (N = 64, NSTEPS = 300)
      DOUBLE PRECISION U(0:N+1,0:N+1), V(0:N+1,0:N+1), CHANGE
      CHARACTER*10 SHADES
      CHARACTER*(N) ROW
      DATA SHADES /' .:-=+*#%@'/
      DO 20 J = 0, N + 1
         DO 10 I = 0, N + 1
            U(I,J) = 0
            IF (J .EQ. 0) U(I,J) = 1
            V(I,J) = U(I,J)
   10    CONTINUE
   20 CONTINUE
      DO 30 K = 1, NSTEPS
         CALL RELAX(N, U, V, CHANGE)
         CALL RELAX(N, V, U, CHANGE)
   30 CONTINUE
      DO 50 J = 1, N/2, 3
         DO 40 I = 1, N
            L = 1 + INT(9.99D0*U(I,J))
            ROW(I:I) = SHADES(L:L)
   40    CONTINUE
         PRINT '(3A)', '|', ROW, '|'
   50 CONTINUE
      PRINT '(A, 1PE12.5)', 'Largest change in the last step:', CHANGE
      END

C     One Jacobi step from U to V.
      SUBROUTINE RELAX(N, U, V, CHANGE)
      DOUBLE PRECISION U(0:N+1,0:N+1), V(0:N+1,0:N+1), CHANGE
      CHANGE = 0
      DO 20 J = 1, N
         DO 10 I = 1, N
            V(I,J) = (U(I-1,J) + U(I+1,J) + U(I,J-1) + U(I,J+1))/4
            CHANGE = MAX(CHANGE, ABS(V(I,J) - U(I,J)))
   10    CONTINUE
   20 CONTINUE
      END
