! The element at which a range is cut is never reached, and its subscript is a sentinel.
program p
  real a(40), b(40)
  logical m(40)
  a = 1
  b = 0
  m = .false.
  call s(a, b, m, 40, huge(0))
  call s(a, b, m, 40, -huge(0))
  m = .true.
  call s(a, b, m, 39, 5)
end
subroutine s(a, b, m, n, k)
  real a(n), b(n)
  logical m(n)
  do i = 1, n
    b(i) = b(i) + 1
    if (m(i)) a(i) = a(i) + a(k)
  end do
  print *, sum(a), sum(b)
  do i = n, 1, -1
    b(i) = b(i) + 1
    if (m(i)) a(i) = a(i) + a(k)
  end do
  print *, sum(a), sum(b)
end
