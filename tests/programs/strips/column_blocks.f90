! Triangles and wavefronts, whose columns run four at a time, and nests like them whose columns must not.
program blocks
  implicit none
  integer, parameter :: ld = 45
  integer :: n, form, i, j, left(2)
  double precision :: a(ld, ld), x(ld), y(ld), t
  do form = 1, 15
    do n = 0, ld - 2
      if (n > 9 .and. n < 17 .or. n > 25 .and. mod(n, 5) /= 2) cycle
      do j = 1, ld
        do i = 1, ld
          a(i, j) = 1d0 / (2 + mod(3 * i + 5 * j, 17))
        end do
        x(j) = 1d0 / j
        y(j) = 0.1d0 * j
      end do
      t = -1
      left = -1
      call run(form, n, ld, a, x, y, t, left)
      print *, form, n, left, t
      print *, sum(a * reshape([(i, i = 1, ld * ld)], [ld, ld])), sum((x + 3 * y) * [(i, i = 1, ld)])
    end do
  end do
end

subroutine run(form, n, ld, a, x, y, t, left)
  implicit none
  integer :: form, n, ld, i, j, left(2)
  double precision :: a(ld, *), x(*), y(*), t, s
  i = -5
  select case (form)
  case (1)  ! forward substitution by columns
    do j = 1, n
      x(j) = x(j) / (1 + a(j, j))
      t = x(j)
      do i = j + 1, n
        x(i) = x(i) - t * a(i, j)
      end do
    end do
  case (2)  ! backward, with the fringe at the far end of the rows
    do j = n, 1, -1
      t = x(j)
      do i = 1, j - 1
        x(i) = x(i) - t * a(i, j)
      end do
    end do
  case (3)  ! by sums
    do j = 1, n
      t = x(j)
      do i = 1, j - 1
        t = t - a(i, j) * x(i)
      end do
      x(j) = t / (1 + a(j, j))
    end do
  case (4)
    do j = n, 1, -1
      t = x(j)
      do i = n, j + 1, -1
        t = t - a(i, j) * x(i)
      end do
      x(j) = t
    end do
  case (5)  ! each sum starts with the newest result, so no two can run together
    do j = 1, n
      t = x(j)
      do i = j - 1, 1, -1
        t = t - a(i, j) * x(i)
      end do
      x(j) = t
    end do
  case (6)  ! a symmetric product
    do j = 1, n
      s = 2 * x(j)
      t = 0
      do i = 1, j - 1
        y(i) = y(i) + s * a(i, j)
        t = t + a(i, j) * x(i)
      end do
      y(j) = y(j) + s * a(j, j) + t
    end do
  case (7)
    do j = 1, n
      t = 0
      do i = j, n
        t = t + a(i, j) * x(i)
      end do
      x(j) = t
    end do
  case (8)
    do j = 2, n
      do i = 2, j
        a(i, j) = a(i - 1, j) * a(i - 1, j) + x(i) / 8
      end do
    end do
    return
  case (9)
    do j = 2, n
      do i = 2, n
        a(i, j) = 0.25d0 * (a(i - 1, j) + a(i + 1, j) + a(i, j - 1) + a(i, j + 1))
      end do
    end do
    return
  case (10)
    do j = 2, n
      do i = 3, n
        a(i, j) = 0.5d0 * a(i - 1, j) + 0.25d0 * a(i - 2, j) - a(i - 1, j - 1)
      end do
    end do
  case (11)  ! needs a later row of the column before
    do j = 2, n
      do i = 2, n
        a(i, j) = 0.5d0 * a(i - 1, j) + a(i + 1, j - 1)
      end do
    end do
  case (12)  ! one sum through all the columns
    do j = 1, n
      do i = 1, j
        t = t + a(i, j) * x(i)
      end do
    end do
  case (13)  ! a column starts from the last row of the one before
    do j = 1, n
      t = x(n)
      do i = j, n
        x(i) = x(i) - t * a(i, j)
      end do
    end do
  case (14)  ! a scratch vector
    do j = 1, n
      do i = 2, n
        x(i) = a(j, i) - 0.5d0 * x(i - 1)
        a(j, i) = x(i) + x(i - 1)
      end do
    end do
    return
  case (15)  ! the last row's scalar is read after the rows
    do j = 1, n
      t = 0
      do i = 1, j
        t = a(i, j) * x(j)
        y(i) = y(i) + t
      end do
      a(ld, j) = t
    end do
  end select
  left = [i, j]
end
