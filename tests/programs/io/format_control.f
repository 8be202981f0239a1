C     Reversion, repeat counts, positioning, text, and formats that are
C     not FORMAT statements.
      PROGRAM CONTRL
      INTEGER K(7), HFORM(3), WORD
      INTEGER*1 TINY
      INTEGER*2 SHORT
      INTEGER*8 LONG
      LOGICAL L
      COMPLEX C
      CHARACTER*4 PARTS(3), TEXT*6
      DATA K /1, -22, 333, 0, 55555, -6, 7/, C /(1.5, -2.5)/
      DATA HFORM /4H(1X,, 4HI4,A, 4H4)  /, WORD /4HABCD/
      DATA PARTS /'(2I5', ',1X,', 'A)  '/
      TINY = -127
      SHORT = 32767
      LONG = HUGE(LONG)
      L = .TRUE.
      TEXT = 'it''s'
      WRITE (6, 10) K
   10 FORMAT (' HEAD', I2, 2(I4, ','), 1X)
      WRITE (6, 20) K
   20 FORMAT (I3, 2(2(I6), '/'), :, ' MORE')
      WRITE (6, 30) 1, 2
   30 FORMAT (T10, I1, TL5, I1, TR8, 'X', T1, 5HA,B)C, //, 1H , 3/)
      WRITE (6, 40) K, K
   40 FORMAT (SP, 7I7.3 / SS, 7I4.0)
      WRITE (6, 50) K(2), K(3), K(3), 1.0, TINY, SHORT, LONG
   50 FORMAT (Z9, O6.5, B12, Z10, Z3, O0, Z17)
      WRITE (6, 60) L, .NOT. L, TEXT, TEXT, TEXT, C, WORD
   60 FORMAT (L1, L4, A, A2, A9, F5.1, E10.2, 1X, A4)
      WRITE (6, '(4G8.2)') 12, L, 'AB', 3.0
      WRITE (6, '(A, $)') 'no end '
      WRITE (6, '(A, 2X)', ADVANCE='NO') 'yet'
      WRITE (6, '(T3, A)') 'of line'
      WRITE (6, HFORM) 42, WORD
      WRITE (6, PARTS) 1, 2, 'three'
      ASSIGN 70 TO LABEL
      IF (K(1) .EQ. 2) ASSIGN 10 TO LABEL
      WRITE (6, LABEL) ((I * J, I = 1, J), J = 1, 3), I, J
   70 FORMAT (" ""Q"" ", 3 I 3)
      WRITE (6, '(*(I0, :, ", "))') K, (K(I), I = 7, 1, -2)
      WRITE (6, '(9I6)') (K(I), I = 2, 5), I, (K(J), J = 4, 2), J
      WRITE (6, '()')
      PRINT *
      PRINT *, TINY, SHORT, K(2), LONG, L, TEXT, TEXT, C, 'end', 1D0
      PRINT *, K(2:6:2), K + 1, TEXT(2:3) // '!', (X, X = 1., 2., .5)
      END
