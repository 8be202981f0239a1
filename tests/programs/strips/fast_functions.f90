! Vector EXP and LOG under --fp fast, against the scalar library, from underflow to overflow.
! options: --fp fast
! skip: f90 8x gfortran
! simd: 23
program fast_functions
  implicit none
  integer, parameter :: n = 4096
  double precision x(n), y(n), exp_x(n), log_y(n), zero
  real u(n), v(n), exp_u(n), log_v(n)
  integer i, checked
  logical apart, apart4

  read *, zero
  do i = 1, n
    x(i) = 1500*(i - n/2)/dble(n)/merge(1, 700, mod(i, 2) == 0)
    u(i) = real(x(i)/7)
    y(i) = merge(exp(x(i)), 1 + x(i)/3, mod(i, 2) == 0)
    v(i) = merge(exp(u(i)), 1 + u(i), mod(i, 2) == 0)
  end do
  x(1:5) = (/ zero, 1/zero, -1/zero, zero/zero, -1d0 /)
  y(1:5) = x(1:5); u(1:5) = real(x(1:5)); v(1:5) = u(1:5)

  do i = 1, n
    exp_x(i) = exp(x(i))
    log_y(i) = log(y(i))
    exp_u(i) = exp(u(i))
    log_v(i) = log(v(i))
  end do

  checked = 0
  do i = 1, n
    if (apart(exp_x(i), exp(x(i))) .or. apart(log_y(i), log(y(i)))) print *, 'double', i
    if (apart4(exp_u(i), exp(u(i))) .or. apart4(log_v(i), log(v(i)))) print *, 'single', i
    checked = checked + 1
  end do
  print *, checked, 'compared'
end

logical function apart(a, b)
  double precision a, b
  apart = (a /= a) .neqv. (b /= b)
  if (a == a .and. b == b) apart = abs(transfer(abs(a), 1_8) - transfer(abs(b), 1_8)) > 3 .or. a*b < 0
end

logical function apart4(a, b)
  real a, b
  apart4 = (a /= a) .neqv. (b /= b)
  if (a == a .and. b == b) apart4 = abs(transfer(abs(a), 1) - transfer(abs(b), 1)) > 3 .or. a*b < 0
end
