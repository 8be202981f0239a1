C     An ENTRY does not evaluate the bounds of an array that it lacks.
      REAL A(4,2)
      CALL S(A,8,2)
      CALL E(X)
      PRINT *,A(1,2),X
      END
      SUBROUTINE S(A,N,M)
      REAL A(N/M,2)
      A(1,2)=5
      RETURN
      ENTRY E(X)
      X=7
      END
