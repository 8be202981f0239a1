! Square roots that are found by multiplication have the divider's bits: also next to halfway between two
! numbers, outside the range of a REAL, and for zero, infinity, NaN and negative numbers.
! simd: 37
program roots_by_estimate
  implicit none
  integer, parameter :: n = 4096
  double precision x(n), root(n), zero, r
  integer i, round
  integer*8 total

  read *, zero
  do round = 1, 4
    do i = 1, n
      r = 1 + mod(i*7919, 4099)/4099d0
      if (round == 1) x(i) = r*1.07d0**(i/2 - n/4)
      if (round == 2) x(i) = r*nearest(r, 1d0)
      if (round == 3) x(i) = (1 + (i - n/2)*epsilon(r)/2)*4d0**mod(i, 3)
      if (round == 4) x(i) = r*2d0**(i/2 - 1060)
    end do
    x(101:133:8) = (/ zero, -zero, 1/zero, zero/zero, -1d0 /)
    x(201:233:8) = x(101:133:8)
    x(301:441:20) = -(/ 1d-37, 1d-39, 1d-39, 1d-50, 1d-50, 1d-310, 1d-310, 1d300 /)
    call roots(n, x, root)
    total = 0
    do i = 1, n
      if (root(i) == root(i)) total = ieor(ishftc(total, 7), transfer(root(i), total))
    end do
    print *, total, count(root /= root)
  end do
end

subroutine roots(n, x, root)
  implicit none
  integer n, i
  double precision x(n), root(n)

  do i = 1, n
    root(i) = sqrt(x(i))
  end do
end
