! A large matrix is taken a few columns at a time. Each element still gets its terms in order, the last group
! may be short, and a column that is skipped is not read into the sum.
! simd: 37 50
program column_groups
  implicit none
  integer, parameter :: ld = 701
  double precision a(ld, ld), x(ld), y(ld), z(ld)
  integer i, j, k
  integer, parameter :: rows(6) = (/ 701, 640, 700, 129, 701, 0 /), last(6) = (/ 701, 694, 695, 701, 2, 701 /)

  do j = 1, ld
    x(j) = (mod(j*5, 7) - 3)/3d0
    do i = 1, ld
      a(i, j) = mod(i*7 + j*13, 170)/9d0
    end do
  end do
  do k = 1, 6
    y = 1/3d0
    z = 1/7d0
    call add_product(ld, rows(k), k, last(k), a, x, y)
    print *, sum(y), y(1), y(129), y(ld)
    a(:, 9) = huge(1d0)
    x(9) = 0
    call add_two(ld, rows(k), last(k), a, x, y, z)
    print *, sum(y), sum(z), z(ld)
    a(:, 9) = 2
  end do
end

subroutine add_product(ld, m, j1, j2, a, x, y)
  implicit none
  integer ld, m, j1, j2, i, j
  double precision a(ld, *), x(*), y(*)

  do j = j1, j2
    ! Down a column.
    do i = 1, m
      y(i) = y(i) + x(j)*a(i, j)
    end do
  end do
end

subroutine add_two(ld, m, n, a, x, y, z)
  implicit none
  integer ld, m, n, i, j
  double precision a(ld, *), x(*), y(*), z(*), t
  do j = 1, n
    if (x(j) /= 0) then
      t = x(j)/8
      do i = 1, m
        y(i) = y(i) + t*a(i, j)**2
        z(i) = z(i)*0.5d0 - a(i, j)
      end do
    end if
  end do
end
