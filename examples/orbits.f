C     A ring of stars falls together under its own gravity. The energy
C     should barely change. Each star's pull is summed in the order
C     written, and the stars are taken a vector at a time.
      PROGRAM ORBITS
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      PARAMETER (N = 96, DT = 2D-3)
      COMMON /STARS/ X(N), Y(N), VX(N), VY(N), AX(N), AY(N)
      DO 10 I = 1, N
         ANGLE = 8*ATAN(1D0)*I/N
         RADIUS = 1 + MOD(7*I, 11)/20D0
         X(I) = RADIUS*COS(ANGLE)
         Y(I) = RADIUS*SIN(ANGLE)
         VX(I) = -Y(I)/3
         VY(I) = X(I)/3
   10 CONTINUE
      CALL PULL(N, X, Y, AX, AY, POT)
      PRINT '(A6, 2A14)', 'step', 'kinetic', 'total'
      DO 50 K = 1, 100
         DO 20 I = 1, N
            VX(I) = VX(I) + DT/2*AX(I)
            VY(I) = VY(I) + DT/2*AY(I)
            X(I) = X(I) + DT*VX(I)
            Y(I) = Y(I) + DT*VY(I)
   20    CONTINUE
         CALL PULL(N, X, Y, AX, AY, POT)
         EKIN = 0
         DO 30 I = 1, N
            VX(I) = VX(I) + DT/2*AX(I)
            VY(I) = VY(I) + DT/2*AY(I)
            EKIN = EKIN + (VX(I)**2 + VY(I)**2)/(2*N)
   30    CONTINUE
         IF (MOD(K, 20) .EQ. 0) PRINT '(I6, 2F14.9)', K, EKIN, EKIN+POT
   50 CONTINUE
      END

      SUBROUTINE PULL(N, X, Y, AX, AY, POT)
      IMPLICIT DOUBLE PRECISION (A-H, O-Z)
      DIMENSION X(N), Y(N), AX(N), AY(N), PHI(1000)
      DO 20 I = 1, N
         AX(I) = 0
         AY(I) = 0
         PHI(I) = 0
         DO 10 J = 1, N
            DX = X(J) - X(I)
            DY = Y(J) - Y(I)
            R = 1/SQRT(DX**2 + DY**2 + 1D-2)
            AX(I) = AX(I) + DX*R**3/N
            AY(I) = AY(I) + DY*R**3/N
            PHI(I) = PHI(I) - R/N
   10    CONTINUE
   20 CONTINUE
      POT = 0
      DO 30 I = 1, N
   30 POT = POT + PHI(I)/(2*N)
      END
