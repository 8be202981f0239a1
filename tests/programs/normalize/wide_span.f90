! The distance between a loop's bounds need not fit its index.
! skip: f90 8x gfortran
program p
  real a(100)
  a = 0
  k = 0
  do i = -2000000000, 2000000000, 100000000
    k = k + 1
    a(k) = i
  end do
  print *, i, k, a(1), a(41), a(42)
  call stepped(a, -2000000000, 2000000000, 100000000)
  call stepped(a, 2000000000, -2000000000, -200000000)
  call stepped(a, 2000000000, -2000000000, 1)
  call stepped(a, 1, 2000000000, 1000000000)
  call empty(a, huge(0), -huge(0))
  call empty(a, 2000000000, -2000000000)
  call empty(a, 1, 10)
  call until(a, huge(0))
  call until(a, 7)
  call never(3)
end
subroutine stepped(a, lo, hi, inc)
  real a(100)
  integer hi, m(2)
  k = 0
  do i = lo, hi, inc
    k = k + 1
    a(k) = i
  end do
  print *, i, k, sum(a)
  m = 0
  do i = lo, hi, inc
    m(2) = ieor(m(2), i)
  end do
  print *, i, m
end
subroutine empty(a, lo, hi)
  real a(100)
  integer hi
  k = 0
  do i = lo, hi
    k = k + 1
    a(k) = i
  end do
  print *, i, k
  do i = hi, lo, -1
    k = k + 1
    a(k) = i
  end do
  print *, i, k
  do i = lo, hi, 2
    a(i) = 1
    a(i + 1) = 1
  end do
  print *, i, sum(a)
end
subroutine until(a, n)
  real a(100), b(100)
  b = 0
  b(50) = 1
  k = 0
  do i = 1, n, 2
    k = k + 1
    if (b(k) > 0) exit
    a(k) = i
  end do
  print *, i, k, sum(a)
end
subroutine never(n)
  real a(10)
  do i = 1, 10
    t = i + n
    a(i) = t
  end do
  do i = 2000000000, -2000000000
    t = 0
  end do
  print *, t, a(1)
end
