! Extrema with ties and NaN, compress, scatter and early exits.
program idioms
  real :: x(70), y(70), zero
  integer :: ip(70), round, n, i
  zero = 0
  do round = 1, 4
    do n = 0, 69, 23
      do i = 1, 70
        x(i) = mod(i * (6 + round), 13) - 4
        y(i) = 0
        ip(i) = 1 + mod(i * i, 9)
      end do
      if (round == 3) x(11) = zero / zero
      if (round == 4) x(1) = zero / zero
      call extrema(n, x)
      if (round < 3) call moves(n, x, y, ip)
      if (round < 3) call exits(n, x, y, 3.0 * round + 1)
      if (round < 3) call insertion_sort(n, x)
    end do
  end do
end

subroutine extrema(n, x)
  real :: x(*)
  first = x(1)
  ifirst = 1
  do i = 2, n
    if (x(i) > first) then
      first = x(i)
      ifirst = i
    end if
  end do
  final = x(1)
  ifinal = 1
  do i = 2, n
    if (final >= x(i)) then
      ifinal = i
      final = x(i)
    end if
  end do
  big = abs(x(1))
  ibig = 1
  do 10 i = 2, n
    if (abs(x(i)) <= big) go to 10
    ibig = i
    big = abs(x(i))
10 continue
  least = 1
  do i = 2, n
    if (x(i) < x(least)) least = i
  end do
  print '(4i4, 3f6.1)', ifirst, ifinal, ibig, least, first, final, big
end

subroutine moves(n, x, y, ip)
  real :: x(*), y(70)
  integer :: ip(*), total(2)
  k = 1
  do i = 1, n
    if (x(i) > 0) then
      y(k) = x(i)
      k = k + 1
    end if
  end do
  do i = 1, n
    y(ip(i)) = i
  end do
  do i = 1, n
    y(ip(i)+1) = y(ip(i)+1) + x(i)
  end do
  total(2) = 5
  do i = 1, n
    if (x(i) < 0) total(2) = total(2) + ip(i)
  end do
  ! The count decides the test, so this is no compress.
  m = 1
  do i = 1, n
    if (x(m) > y(i)) m = m + 1
  end do
  print '(3i5, 14f6.0)', k, m, total(2), y(1:70:5)
end

subroutine exits(n, x, y, limit)
  real :: x(*), y(70), limit
  do i = n, 1, -1
    t = x(i) * 2
    y(i) = t + 1
    if (t > 2 * limit) exit
    y(i) = y(i) * x(i)
  end do
  do j = 1, n
    if (x(j) == limit) exit
    if (x(j) + x(j+1) > 12) exit
  end do
  print '(2i4, f9.0)', i, j, sum(y)
end

subroutine insertion_sort(n, x)
  real :: x(70)
  do j = 2, n
    t = x(j)
    do i = j - 1, 1, -1
      if (x(i) <= t) exit
      x(i+1) = x(i)
    end do
    x(i+1) = t
  end do
  print '(24f4.0)', x(1:70:3)
end
