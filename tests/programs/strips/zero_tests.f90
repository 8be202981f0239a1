! A real in memory is tested for zero by its bits: both zeros, subnormals, NaN, and after a store.
program zeros
  implicit none
  real :: x(7)
  double precision :: y(7)
  x = [0.0, -0.0, tiny(1.0), -tiny(1.0), 1.0, -2.0, 0.0]
  y = [0d0, -0d0, tiny(1d0), -tiny(1d0), 1d0, -2d0, 0d0]
  x(3:4) = x(3:4) * epsilon(1.0)
  y(3:4) = y(3:4) * epsilon(1d0)
  x(7) = x(7) / x(1)
  y(7) = y(7) / y(1)
  call report(7, x, y)
end

subroutine report(n, x, y)
  implicit none
  integer :: n, i
  real :: x(n), old
  double precision :: y(n)
  do i = 1, n
    if (x(i) == 0) print *, i, 'single'
    if (y(i) /= 0) print *, i, 'double'
    old = x(i)
    x(i) = merge(1, 0, i < 3)
    if (old == 0) print *, i, 'was zero'
  end do
end
