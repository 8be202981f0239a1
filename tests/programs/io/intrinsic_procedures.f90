! Clocks and the calendar, in each form and kind; seeded random numbers; intrinsics as arguments.
program intrinsic_procedures
  intrinsic sin, dsqrt, iabs, cabs, conjg, len
  integer seed(8), saved(8), values(8)
  integer*8 count8, rate8
  real times(2), r(6)
  double precision d
  character*8 date
  t = -1
  call cpu_time(t)
  d = -1
  call cpu_time(d)
  print *, t >= 0, d >= 0, second() >= t, etime(times) >= 0, times(1) >= 0
  call dtime(times, t)
  call system_clock(n, m)
  call system_clock(count8, count_rate=rate8)
  call system_clock(count_rate=x)
  print *, t >= 0, n >= 0, m, count8 >= 0, rate8, x
  call date_and_time(date, values=values)
  read (date, '(i4)') n
  print *, n == values(1), iargc()

  print *, rand(), irand(), rand(7), irand(1)
  call srand(42)
  print *, rand(0)
  seed = (/1, 2, 3, 4, 5, 6, 7, 8/)
  call random_seed(size=n)
  call random_seed(put=seed)
  call random_number(x)
  call random_seed(get=saved)
  r = 0
  call random_number(r(1:6:2))
  call random_seed(put=saved)
  call random_number(d)
  print *, n, x, r, d
  call apply(sin, dsqrt, iabs, cabs, conjg, len)
  call flush(6)
  call exit(0)
  print *, 'not reached'
end

subroutine apply(f, g, k, a, c, length)
  double precision g
  complex c
  print *, f(1.0), g(2d0), k(-3), a((3., 4.)), c((1., 2.)), length('four')
end
