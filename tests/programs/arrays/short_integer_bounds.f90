! An INTEGER*1 index may take more values than its kind can count.
program p
  real a(-100:100), b(-100:100)
  integer*1 i
  a = 3
  print *, sum(a)
  do i = -100, 100
    t = a(i) * 2
    b(i) = t
  end do
  print *, i, t, sum(b)
  call s(a, b, -100_1, 100_1, 2_1)
  call s(a, b, 100_1, -100_1, -3_1)
end
subroutine s(a, b, lo, hi, inc)
  real a(-100:100), b(-100:100)
  integer*1 lo, hi, inc, i
  integer m(2)
  a(lo:hi:inc) = 7
  print *, sum(a), size(a(lo:hi:inc))
  do i = lo, hi, inc
    t = a(i) * 3
    b(i) = t
  end do
  print *, i, t, sum(b)
  m = 0
  do i = lo, hi, inc
    m(2) = m(2) + i + 1
  end do
  print *, i, m
end
