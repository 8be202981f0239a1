C Every way of getting from one statement to another in FORTRAN 66 and 77.
      PROGRAM FLOW
      INTEGER SEEN(12)
      DATA SEEN /12*0/
C     Arithmetic IF and computed GO TO, also out of range.
      DO 40 I = -1, 4
         IF (I - 1) 10, 20, 30
   10    SEEN(1) = SEEN(1) + 1
   20    SEEN(2) = SEEN(2) + 1
   30    GO TO (31, 32, 40), I
         SEEN(3) = SEEN(3) + 1
   31    SEEN(4) = SEEN(4) + 1
   32    SEEN(5) = SEEN(5) + 1
   40 CONTINUE
C     A shared last statement, reached from both loops.
      DO 50 I = 1, 3
         IF (I .EQ. 2) GO TO 45
         SEEN(6) = SEEN(6) + 1
   45    DO 50 J = 1, 4
            IF (J .EQ. I) GO TO 50
            SEEN(7) = SEEN(7) + J
   50 SEEN(8) = SEEN(8) + 1
      PRINT *, I, J
C     An extended range: out of the loop and back in, by ASSIGN.
      DO 70, K = 10, 1, -3
         ASSIGN 60 TO NEXT
         GO TO 200
   60    SEEN(9) = SEEN(9) + K
   70 CONTINUE
C     Jumps to END IF and END DO.
      DO I = 1, 5
         IF (I .GT. 1) THEN
            IF (I .EQ. 3) GO TO 80
            IF (I .EQ. 4) GO TO 90
            SEEN(11) = SEEN(11) + 1
   80    END IF
         SEEN(12) = SEEN(12) + I
   90 END DO
      ASSIGN 900 TO LAYOUT
      PRINT LAYOUT, SEEN, K
C     Real indices, a loop of no trips, and bounds that change meanwhile.
      DO 100 X = 0.5, 2.1, 0.5
  100 PRINT *, X
      DO 110 I = 5, 4
  110 PRINT *, 'never'
      N = 3
      DO 120 J = 1, N
  120 N = N + 1
      PRINT *, X, I, J, N
      DO WHILE (N .GT. 0)
         N = N - 1
         IF (N == 4) CYCLE
         IF (N <= 2) EXIT
         PRINT *, N
      ENDDO
      CALL PICK(2, *130, *140)
  130 PRINT *, 'first'
  140 CALL PICK(3, *130, *150)
      PRINT *, 'neither'
  150 STOP
  200 SEEN(10) = SEEN(10) + 1
      GO TO NEXT, (60)
  900 FORMAT (13I4)
      END

      SUBROUTINE PICK(K, *, *)
      RETURN K
      END
