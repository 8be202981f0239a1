! A lag that comes from a table is tested when the loop is entered, and only then.
! simd: 22
program offsets
  implicit none
  integer :: i, lag
  real :: y(-50:150)
  do lag = -40, 40, 3
    y = [(1.0 / (i + 51), i = -50, 150)]
    call shift(100, y, [lag], 1, i)
    print *, sum(y * [(i, i = -50, 150)]), i
  end do
  call shift(0, y, [0], 2000000000, i)
  print *, i
end

subroutine shift(n, y, lags, row, left)
  implicit none
  integer :: n, lags(*), row, left, j
  real :: y(-50:*)

  ! With no iterations, the row need not exist.
  do j = 1, n
    y(j) = 0.5 * y(j) + y(j - lags(row))
  end do
  left = j
end
