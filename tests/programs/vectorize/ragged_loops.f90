! Inner loops that stop when their own data say so, run for several iterations of the outer loop at once.
! simd: 30 47 64 83 103
program ragged
  implicit none
  integer :: n, i, k(90), found(90), total, last
  real :: x(90), y(90)
  do n = 0, 90, 15
    x = [(0.07 * i - 2, i = 1, 90)]
    k = [(mod(i * i, 37), i = 1, 90)]
    y = -1
    found = -1
    call cube_roots(n, x, y)
    print *, y
    do i = -1, 30, 31
      call escapes(n, i, x, found, last)
      print *, found, last
    end do
    call divisors(n, k, total)
    print *, total
    call places(n, [(0.1 * i * i - 3, i = 1, 9)], x, found)
    print *, found
    call carried(n, y)
    print *, y
  end do
end

subroutine cube_roots(n, x, y)
  real :: x(n), y(n)
  ! It would never end for the elements that the IF keeps out.
  do i = 1, n
    if (x(i) <= 0) cycle
    t = 1
1   d = (t * t * t - x(i)) / (3 * t * t)
    t = t - d
    if (abs(d) > 1e-5 .or. x(i) <= 0) goto 1
    y(i) = t + d
  end do
end

subroutine escapes(n, limit, x, steps, last)
  real :: x(n)
  integer :: steps(n)
  complex :: z
  it = -7

  ! With a limit below 1, the inner loop does not run.
  do i = 1, n
    z = 0
    do it = 1, limit
      z = z * z + cmplx(x(i), 0.3)
      if (real(z)**2 + aimag(z)**2 > 4) exit
    end do
    steps(i) = it
  end do
  last = it
end

subroutine divisors(n, k, total)
  integer :: k(n), total, a, b, r
  total = 0

  ! A lane that has stopped has a divisor of zero.

  do i = 1, n
    a = 360
    b = k(i)
    do while (b /= 0)
      r = mod(a, b)
      a = b
      b = r
    end do
    total = total + a
  end do
end

subroutine places(n, table, x, place)
  real :: table(9), x(n)
  integer :: place(n), low, high

  ! Two ways out, of which one passes over the store.


  do i = 1, n
    low = 1
    high = 9
1   mid = (low + high) / 2
    if (abs(table(mid) - x(i)) < 0.05) goto 3
    if (table(mid) > x(i)) then
      high = mid
    else
      low = mid
    end if
    if (high - low > 1) goto 1
    place(i) = low
3   continue
  end do
end

! Where the inner loop does not run, t keeps the value of an earlier iteration.
subroutine carried(n, y)
  real :: y(n)
  t = -5
  do i = 1, n
    j = ishft(i, 1) - 7 * (i / 4)
    do while (j > 3)
      t = 0.5 * j + i
      j = j / 2
    end do
    y(i) = t
  end do
end
