! Running sums of integers, and values that are kept until an IF sets them anew.
! simd: 31 45 57 70
program scans
  implicit none
  integer :: n, i, period, total, counts(90), starts(90), ends(90)
  integer(8) :: wide
  double precision :: x(90), y(90), z(90), kept
  real :: single(90), last
  do period = 1, 13, 4
    do n = 0, 90, period + 2
      do i = 1, 90
        counts(i) = mod(7 * i, 11) - 3
        x(i) = merge(1d0 / i, -1d0, mod(i, period + 1) == 1 .and. i > period)
      end do
      starts = 0; ends = 0; y = 0; z = 0; single = 0
      total = 5; wide = 3000000000_8; kept = -7; last = 2
      call offsets(n, counts, starts, ends, total)
      call fill(n, x, y, z, kept)
      print *, n, total, kept, dot_product(starts + 2 * ends, [(i, i = 1, 90)]), sum(y * [(i, i = 1, 90)]), sum(z)
      call falling(n, counts, y, wide)
      call both(n, counts, single, last)
      print *, wide, last, sum(y * [(i, i = 1, 90)]), sum(dble(single) * [(i, i = 1, 90)])
    end do
  end do
end

subroutine offsets(n, counts, starts, ends, total)
  implicit none
  integer :: n, i, total, counts(n), starts(n), ends(n)

  do i = 1, n
    starts(i) = total
    total = total + counts(i)
    ends(i) = total - 1
  end do
end

subroutine fill(n, x, y, z, kept)
  implicit none
  integer :: n, i
  double precision :: x(n), y(n), z(n), kept, s

  s = kept
  ! Z sees the value from before the iteration.
  do i = 1, n
    z(i) = s * x(i)
    if (x(i) > 0) s = x(i) * x(i)
    y(i) = s / 3 + x(i)
  end do
  kept = s
end

subroutine falling(n, counts, y, wide)
  integer :: counts(n)
  integer(8) :: wide
  double precision :: y(n)
  do i = n, 1, -1
    if (counts(i) > 0) wide = wide - counts(i)
    y(i) = sqrt(dble(wide))
  end do
end

subroutine both(n, counts, single, last)
  implicit none
  integer :: n, i, k, counts(n)
  real :: single(n), last

  k = 0
  ! The division must not be made where the count is zero.
  do i = 1, n
    if (counts(i) /= 0) last = 100 / counts(i)
    k = k + counts(i)
    single(i) = last / 7 + k
  end do
end
