! Columns updated two at a time, from a pivot row that is fetched before the strips: at odd and even counts,
! and on both sides of the longest column that is jammed.
! simd: 36 47
program light_columns
  implicit none
  integer, parameter :: ld = 71
  double precision a(ld, ld), x(ld), y(ld)
  integer i, j, n

  do n = 0, ld
    if (n > 10 .and. n < 62) cycle
    do j = 1, ld
      x(j) = 1/(j + 2d0)
      y(j) = mod(j*5, 7) - 3
      do i = 1, ld
        a(i, j) = mod(i*7 + j*13, 17)/9d0
      end do
      a(j, j) = 40 + j
    end do
    call add_product(ld, n, ld - n/2, x, y, a)
    call eliminate(ld, n, a)
    call scale_by_own(n, max(n/2, 1), x)
    print *, n, sum(a), sum(a(:, max(n, 1))), a(max(n, 1), max(n - 1, 1)), sum(x)
  end do
end

subroutine eliminate(ld, n, a)
  implicit none
  integer ld, n, i, j, k
  double precision a(ld, *)

  do k = 1, n - 1
    a(k + 1:n, k) = a(k + 1:n, k)/a(k, k)
    do j = k + 1, n
      ! Row k is not among those stored.
      do i = k + 1, n
        a(i, j) = a(i, j) - a(i, k)*a(k, j)
      end do
    end do
  end do
end

subroutine add_product(ld, m, n, x, y, a)
  integer ld, m, n, i, j
  double precision x(*), y(*), a(ld, *)
  do j = 1, n
    do i = 1, m
      a(i, j) = a(i, j) + x(i)*y(j)
    end do
  end do
end

! Here the fixed element is among those stored.
subroutine scale_by_own(n, k, x)
  implicit none
  integer n, k, i
  double precision x(*)

  do i = 1, n
    x(i) = x(i)*x(k) + 1
  end do
end
