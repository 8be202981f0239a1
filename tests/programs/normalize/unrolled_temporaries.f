C     Copies with temporaries of their own, which are rerolled only
C     where that changes nothing.
C     skip: f90 8x gfortran
      PROGRAM TEMPS
      REAL A(100), B(100), C(100)
      DO 20 K = 1, 6
        DO 10 I = 1, 100
          A(I) = 1./I
          B(I) = I/7.
   10     C(I) = 0.
        T = 0.
        IF (K .EQ. 1) CALL PLAIN(90, A, B, C)
        IF (K .EQ. 2) CALL PLAIN(90, A, B, A(2))
        IF (K .EQ. 3) CALL STALE(90, A)
        IF (K .EQ. 4) CALL KEPT(90, A, C, T)
        IF (K .EQ. 5) CALL CARRY(90, A, C)
        IF (K .EQ. 6) CALL ROUND(90, A, C)
   20   PRINT *, A, C, T
      END

      SUBROUTINE PLAIN(N, A, B, C)
      REAL A(*), B(*), C(*)
      DO 10 I = 1, N, 3
        T1 = A(I) - B(I)
        T2 = A(I+1) - B(I+1)
        T3 = A(I+2) - B(I+2)
        C(I) = T1*.5 + T1
        C(I+1) = T2*.5 + T2
   10   C(I+2) = T3*.5 + T3
      END

      SUBROUTINE STALE(N, A)
      REAL A(*)
      DO 10 I = 1, N, 2
        T1 = A(I)
        T2 = A(I+1)
        A(I+1) = T1*2.
   10   A(I+2) = T2*2.
      END

      SUBROUTINE KEPT(N, A, C, T)
      REAL A(*), C(*)
      DO 10 I = 1, N, 2
        T1 = A(I)*3.
        T2 = A(I+1)*3.
        C(I) = T1
   10   C(I+1) = T2
      T = T1
      END

      SUBROUTINE CARRY(N, A, C)
      REAL A(*), C(*)
      T2 = 5.
      DO 10 I = 1, N, 2
        T1 = A(I) + T2
        T2 = A(I+1) + T2
        C(I) = T1
   10   C(I+1) = T2
      END

      SUBROUTINE ROUND(N, A, C)
      REAL A(*), C(*)
      DO 10 I = 1, N, 2
        T1 = A(I)/3.D0
        T2 = A(I+1)/3.D0
        C(I) = T1*7.D0
   10   C(I+1) = T2*7.D0
      END
