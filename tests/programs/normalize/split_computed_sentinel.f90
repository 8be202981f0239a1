! An index is compared with a sentinel that is no plain variable.
program p
  real a(40)
  a = 0
  call s(a, 40, huge(0), 3)
  call s(a, 40, 5, 3)
  call s(a, 39, -huge(0), -huge(0))
end
subroutine s(a, n, k, l)
  real a(n)
  do i = 1, n
    a(i) = a(i) + 1
    if (i <= max(k, l)) a(i) = a(i) + 100
  end do
  print *, sum(a)
  do i = 1, n
    a(i) = a(i) + 1
    if (i - 1 == k) a(i) = a(i) + 100
  end do
  print *, sum(a)
  do i = 1, n
    a(i) = a(i) + 1
    if (i + 1 == k) a(i) = a(i) + 100
  end do
  print *, sum(a)
  do i = n, 1, -1
    a(i) = a(i) + 1
    if (i > max(k, l)) a(i) = a(i) + 100
  end do
  print *, sum(a)
  do i = 1, n
    a(i) = a(i) + 1
    if (i > k - l) a(i) = a(i) + 100
  end do
  print *, sum(a)
end
