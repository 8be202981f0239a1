C     The matrix kernels again, as calls of a tuned BLAS.

      SUBROUTINE MVCOL(N, A, X, Y)
      DOUBLE PRECISION A(N,N), X(N), Y(N)
      CALL DGEMV('N', N, N, 1D0, A, N, X, 1, 1D0, Y, 1)
      END

      SUBROUTINE MVROW(N, A, X, Y)
      DOUBLE PRECISION A(N,N), X(N), Y(N)
      CALL DGEMV('N', N, N, 1D0, A, N, X, 1, 0D0, Y, 1)
      END

      SUBROUTINE MVTRAN(N, A, X, Y)
      DOUBLE PRECISION A(N,N), X(N), Y(N)
      CALL DGEMV('T', N, N, 1D0, A, N, X, 1, 0D0, Y, 1)
      END

      SUBROUTINE MMJKI(N, A, B, C)
      DOUBLE PRECISION A(N,N), B(N,N), C(N,N)
      CALL DGEMM('N', 'N', N, N, N, 1D0, A, N, B, N, 1D0, C, N)
      END

      SUBROUTINE MMIJK(N, A, B, C)
      DOUBLE PRECISION A(N,N), B(N,N), C(N,N)
      CALL DGEMM('N', 'N', N, N, N, 1D0, A, N, B, N, 0D0, C, N)
      END

