! MOD and MODULO of reals are found in line: also where the quotient rounds up to an integer or is too large,
! and for zeros, infinity and the least numbers.
! simd: 36
program remainders
  implicit none
  integer, parameter :: n = 96
  double precision x(n), y(n), zero, seed
  integer i

  read *, zero
  do i = 1, n
    y(i) = (-1)**(i/2)*(0.1d0 + i/7d0)
    x(i) = (-1)**i*nearest(y(i)*(mod(i, 9) + 1), mod(i, 3) - 0.5d0)
    if (i > 48) x(i) = x(i)*2d0**(i - 36)
  end do
  x(1:8) = (/ zero, -zero, 6d0, -6d0, 1d0, 7*tiny(zero)/64, 1d30, 2.5d0 /)
  y(1:8) = (/ 3d0, 3d0, 3d0, 3d0, 1/zero, 3*tiny(zero)/64, 1d-30, -1d38 /)
  call by_lanes(n, x, y, real(x(7:)), real(y(7:)))
  seed = 12345
  do i = 1, 1000
    seed = dmod(16807*seed, 2147483647d0)
  end do
  print *, seed, (mod(x(i), y(i)), i = 1, n)
  print *, isnan(mod(1d0, zero)), isnan(mod(1/zero, 2d0))
end

subroutine by_lanes(n, x, y, s, t)
  implicit none
  integer n, i
  double precision x(n), y(n), plain(96), floored(96)
  real s(n - 6), t(n - 6), single(96)

  single = 0
  floored = 0
  ! The singles start further on.
  do i = 1, n
    plain(i) = mod(x(i), y(i))
    if (i /= 5) floored(i) = modulo(x(i), y(i))
  end do
  single(:n - 6) = amod(s, t)
  print *, plain, floored, single
end
