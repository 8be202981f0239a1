! A loop that never sets a dummy is given a constant for it, which gfortran keeps in read-only memory.
program p
  real a(100)
  integer m(100)
  logical l
  a = 1
  m = 2
  call steps(a, 0, 1)
  call counts(a, m, 100, 5, 9, .false.)
  call packs(a, 100, 5)
  k = 3
  j = 0
  l = .false.
  a(7) = -1
  call counts(a, m, 100, k, j, l)
  call packs(a, 100, k)
  call steps(a, 10, k)
  print *, k, j, l, sum(a)
end
subroutine steps(a, n, k)
  real a(*)
  do i = 1, n
    k = k + 1
    a(k) = i
  end do
end
subroutine counts(a, m, n, k, most, found)
  real a(*)
  integer m(*)
  logical found
  do i = 1, n
    if (a(i) < 0) k = k + 1
    if (m(i) > most) most = m(i)
    if (a(i) < 0) found = found .or. m(i) > 0
  end do
end
subroutine packs(a, n, k)
  real a(*), b(100)
  b = 0
  do i = 1, n
    if (a(i) < 0) then
      k = k + 1
      b(k) = a(i)
    end if
  end do
  print *, sum(b)
end
