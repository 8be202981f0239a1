! The least and greatest of no INTEGER*8 values are bounds whose difference does not fit.
! skip: f90 8x gfortran
program crossed
  integer*8 :: m(3)
  real :: x(40)
  m = (/ huge(m), -huge(m), 5_8 /)
  x = 1
  call up(m(1), m(2), x)
  call up(m(3), m(2), x)
  call down(m(2), m(1), x)
  call by(m(1), m(2), m(3), x)
  call by(m(2), m(1), -m(3), x)
  call up(m(3), 8 * m(3), x)
  call down(7 * m(3), m(3), x)
  call by(m(3), 6 * m(3), m(3), x)
  print *, sum(x)
end

subroutine up(low, high, x)
  integer*8 :: low, high, i
  real :: x(*)
  do i = low, high
    x(i) = x(i) + 1
  end do
  print *, i
end

subroutine down(high, low, x)
  integer*8 :: low, high, i
  real :: x(*)
  do i = high, low, -1
    x(i) = x(i) * 3
  end do
  print *, i
end

subroutine by(first, last, step, x)
  integer*8 :: first, last, step, i
  real :: x(*)
  do i = first, last, step
    x(i) = x(i) + 7
  end do
  print *, i
end
