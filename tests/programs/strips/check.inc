C     Reproducible data with zeros and ties in it, and a hash of bits.
      SUBROUTINE FILL(X, N, SEED)
      DOUBLE PRECISION X(N), POOL(2500)
      INTEGER SEED
      SAVE POOL, K
      DATA K /-1/
      IF (K .LT. 0) THEN
         DO 10 I = 1, 2500
            K = MOD(ABS(K)*1237 + 577, 65521)
   10    POOL(I) = (MOD(K, 41) - 20)/7D0
      END IF
      DO 20 I = 1, N
   20 X(I) = POOL(I + 3*SEED)
      END

      SUBROUTINE MIX(WORDS, N, HASH)
      INTEGER WORDS(N), HASH
      INTEGER*8 TOTAL
      TOTAL = 0
      DO 10 I = 1, N
   10 TOTAL = TOTAL + INT(WORDS(I), 8)*I
      HASH = IEOR(ISHFTC(HASH, 5), INT(MOD(TOTAL, 2147483647_8)))
      END
