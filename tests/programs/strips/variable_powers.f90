! Powers whose exponent is an integer variable: by lane or shared, negative, huge, and under a mask.
! simd: 28 34 40
program variable_powers
  implicit none
  integer, parameter :: n = 83
  double precision x(n), y(n), signs(n)
  real s(n), t(n)
  integer k(n), m(n), i, shared
  integer*8 wide(n)

  do i = 1, n
    x(i) = (i - 41.5d0)/19
    s(i) = 0.5 + i/64.0
    k(i) = i - 12
  end do
  k(77:79) = (/ huge(1), -huge(1), 1100 /)
  k(78) = k(78) - 1
  x(78) = -1
  do shared = -3, 5
    call powers(n, shared, x, s, k, y, t)
    print *, y, t
  end do
  call shifts(n, k, signs, m, wide)
  print *, signs, m, wide
end
subroutine powers(n, shared, x, s, k, y, t)
  double precision x(n), y(n); real s(n), t(n); integer k(n), shared
  do i = 1, n
    y(i) = x(i)**k(i) + 1.5d0**mod(k(i), 9)
    t(i) = s(i)**shared
  end do
  print *, y, t
  ! The large exponents are in inactive lanes.
  do i = 1, n
    if (abs(k(i)/2) < 20) t(i) = s(i)**(k(i)*shared)
  end do
end
subroutine shifts(n, k, signs, m, wide)
  double precision signs(n); integer k(n), m(n); integer*8 wide(n)
  do i = 1, n
    signs(i) = (-1d0)**k(i)*i
    m(i) = 2**k(i)
    wide(i) = 2_8**int(k(i), 8)
  end do
  print *, (2**k(i), (-1.0)**k(i), i = 1, n, 4)
end
