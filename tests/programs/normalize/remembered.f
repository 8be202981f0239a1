C     A local that is read before it is set starts at zero and keeps its
C     value between calls.
C     gfortran: -fno-automatic
      PROGRAM MEMORY
      DO 10 I = 1, 3
         CALL PLAIN
         CALL PASSED
         CALL TEXT(I)
         CALL LOOPED(3 - I)
         CALL SHARED
         CALL ONCE(I)
   10 CONTINUE
      END

      SUBROUTINE PLAIN
      N = N + 1
      PRINT *, N
      END

      SUBROUTINE PASSED
      CALL BUMP(N)
      CALL SET(M)
      PRINT *, N, M
      END

      SUBROUTINE BUMP(N)
      N = N + 2
      END

      SUBROUTINE SET(N)
      N = 5
      END

      SUBROUTINE TEXT(I)
      CHARACTER*4 WORD
      IF (I .EQ. 1) WORD = 'kept'
      PRINT *, WORD
      END

      SUBROUTINE LOOPED(N)
      INTEGER A(4)
      DO 10 I = 1, N
         LAST = 10*I
         A(I) = LAST
   10 CONTINUE
      PRINT *, LAST
      END

      SUBROUTINE SHARED
      EQUIVALENCE (I, J)
      I = J + 3
      PRINT *, J
      END

C     Its only assignment is of a constant, but it is read before that.
      SUBROUTINE ONCE(I)
      PRINT *, K
      IF (I .EQ. 2) K = 4
      END
