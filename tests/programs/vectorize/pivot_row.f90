! Elimination by rows passes over the pivot's, so the rows before it and after it are independent.
! simd: 21
program pivots
  implicit none
  integer :: n, k, i, j
  double precision :: a(22, 22)
  do n = 0, 21, 7
    a = reshape([((1d0 / (i + 2 * j) + merge(1, 0, i == j), i = 1, 22), j = 1, 22)], [22, 22])
    do k = 1, 22, 3
      call eliminate(n, k, a, i)
      print *, i, sum(a * reshape([(j, j = 1, 484)], [22, 22]))
    end do
  end do
end

subroutine eliminate(n, k, a, left)
  implicit none
  integer :: n, k, left, i, j
  double precision :: a(22, 22), f

  do i = 1, n
    if (i == k) cycle
    f = a(i, k) / a(k, k)
    do j = 1, n
      a(i, j) = a(i, j) - f * a(k, j)
    end do
  end do
  left = i
end
