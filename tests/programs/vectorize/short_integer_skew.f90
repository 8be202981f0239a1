! The sum of two INTEGER*1 indices does not fit their kind.
program p
  real a(101, 101), b(-60:101, -60:101)
  integer*1 i, j
  do k = 1, 101
    do l = 1, 101
      a(k, l) = mod(k * l, 7)
    end do
  end do
  do j = 2, 100
    do i = 2, 100
      a(i, j) = (a(i - 1, j) + a(i, j - 1) + a(i + 1, j) + a(i, j + 1)) / 4.1
    end do
  end do
  print *, sum(a)
  b = 1
  do j = 1, 100
    do i = j - 50, 100
      b(j, i) = b(j, i) + 1
    end do
  end do
  print *, sum(b)
end
