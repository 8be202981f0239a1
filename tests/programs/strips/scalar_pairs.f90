! Scalar complex arithmetic with both parts in one register: signed zeros, parts used alone, and overlap.
! skip: f90 8x gfortran
program pairs
  implicit none
  integer, parameter :: n = 12
  integer :: i, order(n)
  complex(8) :: x(n), y(n), total
  complex :: c(n)
  real :: parts(2 * n)
  equivalence (c, parts)
  order = [(1 + mod(5 * i, 7), i = 1, n)]
  x = [(cmplx(mod(i, 3) - 1, -(mod(i, 4) / 3d0), 8), i = 1, n)]
  y = [(cmplx(-(mod(i, 2) / 7d0), mod(i, 5) - 2, 8), i = 1, n)]
  do i = 1, n
    print *, x(i) * conjg(y(i)), conjg(x(i)) * y(i), conjg(x(i)) * conjg(y(i))
  end do
  c = cmplx(y)
  do i = 2, n
    c(order(i)) = c(i - 1) * c(i) - c(order(i))
    parts(2 * i) = parts(2 * i - 3)
    c(i) = c(i) / (2 + c(order(i)))
  end do
  print *, c
  call butterflies(n, order, x, y, total)
  print *, x, y, total
  call butterflies(n, order, x, x, x(2))
  print *, x
end

subroutine butterflies(n, order, x, y, total)
  implicit none
  integer :: n, order(n), i
  complex(8) :: x(n), y(n), total, turn, t
  turn = 1
  total = 0
  do i = 1, n
    t = turn * y(order(i))
    y(order(i)) = x(i) - t
    if (aimag(t) > 0) t = cmplx(aimag(t), real(x(i)), 8)
    x(i) = x(i) + t
    total = total + conjg(x(i)) * t / 64
    turn = turn * (0.6d0, 0.8d0)
  end do
end
