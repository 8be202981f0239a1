! Calls in loops, with more arguments than there are registers for.
program calls
  implicit none
  integer :: i, j, k(6), total
  k = [1, 2, 3, 4, 5, 6]
  total = 0
  do i = 1, 3
    do j = 1, 3
      call add(total, 1, 2, 3, 4, 5, k(1), k(j), 2.5d0, k(i))
    end do
    call add(total, 1, 1, 1, 1, 1, k(6), k(5), -1d0, k(4))
    do j = 1, 4
      call add(total, 1, 2, 3, 4, 5, k(2), k(3), 0.5d0, j)
      if (j == 2) call add(total, 0, 0, 0, 0, 0, k(4), k(4), 7d0, k(5))
    end do
  end do
  do i = 1, 2
    call add(total, 1, 2, 3, 4, 5, k(3), k(2), 4d0, k(1))
    write (*, '(a, 2i8)') 'total', i, total
  end do
end

subroutine add(total, a, b, c, d, e, f, g, x, h)
  integer :: total, a, b, c, d, e, f, g, h
  double precision :: x
  total = total + a + b + c + d + e + 10 * f + 100 * g + int(1000 * x) + 7 * h
  print *, f, g, x, h
end
