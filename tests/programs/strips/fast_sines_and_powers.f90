! Vector SIN, COS, powers and division by a root under --fp fast, against the scalar library.
! options: --fp fast
! skip: f90 8x gfortran
! simd: 50 65
program fast_sines_and_powers
  implicit none
  integer, parameter :: n = 2048
  double precision x(n), y(n), p(n), zero, quarter
  integer i, checked

  read *, zero
  quarter = 2*atan(1d0)
  checked = 0
  do i = 1, n
    x(i) = (i - n/2)/97d0
    y(i) = 0.3d0 + i/1000d0
    p(i) = 16*sin(dble(i))
  end do
  call compare(n, x, y, p, checked)
  do i = 1, n
    x(i) = quarter*i*merge(1, 9973, mod(i, 2) == 0)
    y(i) = 2d0**((i - n/2)/merge(8.1d0, 0.97d0, mod(i/8, 2) == 0))
    p(i) = p(i)*merge(0.1d0, 3d0, mod(i, 16) < 15)
  end do
  x(101:108) = (/ zero, -zero, 1/zero, -1/zero, zero/zero, 1d22, -1d-310, 3d9 /)
  y(101:108) = x(101:108)
  y(201:208) = x(101:108)
  p(201:208) = 3
  p(301:308) = x(101:108)
  call compare(n, x, y, p, checked)
  print *, checked, 'compared'
end

subroutine compare(n, x, y, p, checked)
  implicit none
  integer n, checked
  double precision x(n), y(n), p(n), got(n, 7), powers(3)
  real single(n, 3)
  common /halves/ powers

  powers = (/ 0.5d0, -0.5d0, 1.5d0 /)
  call by_vectors(n, x, y, p, got, single)
  call by_roots(n, y, got(1, 7))
  call check(n, x, y, p, got, single, checked)
end

subroutine by_vectors(n, x, y, p, got, single)
  double precision x(n), y(n), p(n), got(n, 6)
  real single(n, 3)
  do i = 1, n
    got(i, 1) = sin(x(i))
    got(i, 2) = cos(x(i))
    got(i, 3) = y(i)**p(i)
    got(i, 4) = y(i)**0.5d0
    got(i, 5) = y(i)**(-0.5d0)
    got(i, 6) = y(i)**1.5d0
    single(i, 1) = sin(real(x(i)))
    single(i, 2) = cos(real(x(i)))
    single(i, 3) = real(y(i))**real(p(i))
  end do
end

subroutine by_roots(n, y, got)
  double precision y(n), got(n)
  do i = 1, n
    got(i) = 3/sqrt(y(i))
  end do
end

subroutine check(n, x, y, p, got, single, checked)
  integer checked
  double precision x(n), y(n), p(n), got(n, 7), wanted(7), powers(3)
  real single(n, 3), wanted4(3)
  common /halves/ powers
  do i = 1, n
    wanted = (/ sin(x(i)), cos(x(i)), y(i)**p(i), y(i)**powers(1), y(i)**powers(2), y(i)**powers(3), &
                3/sqrt(y(i)) /)
    wanted4 = (/ sin(real(x(i))), cos(real(x(i))), real(y(i))**real(p(i)) /)
    do k = 1, 7
      if (got(i, k) /= got(i, k) .and. wanted(k) /= wanted(k)) cycle
      if (abs(dble(transfer(got(i, k), 1_8) - transfer(wanted(k), 1_8))) > 4 .or. &
          sign(1d0, got(i, k)) /= sign(1d0, wanted(k))) print *, 'double', i, k
    end do
    do k = 1, 3
      if (single(i, k) /= single(i, k) .and. wanted4(k) /= wanted4(k)) cycle
      if (abs(dble(transfer(single(i, k), 1)) - transfer(wanted4(k), 1)) > 4) print *, 'single', i, k
    end do
    checked = checked + 1
  end do
end
