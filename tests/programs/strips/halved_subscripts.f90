! Subscripts that move on at every second iteration.
! simd: 28 35
program halves
  implicit none
  integer :: n, i
  double precision :: coarse(-30:40), fine(-40:70)
  real :: short(40), long(70)
  coarse = [(1d0 / (i + 50), i = -30, 40)]
  short = [(real(i * i), i = 1, 40)]
  do n = 0, 70
    fine = 0
    long = 0
    call prolong(n, coarse(1), fine(1))
    call repeat_each(n, short, long)
    print *, n, sum(fine * [(i, i = -40, 70)]), sum(dble(long) * [(i, i = 1, 70)])
    call repeat_backwards(n, n, short, long)
    print *, sum(dble(long) * [(i, i = 1, 70)])
    call through_zero(n - 20, coarse, fine)
    print *, sum(fine * [(i, i = -40, 70)])
  end do
end

subroutine prolong(n, coarse, fine)
  implicit none
  integer :: n, i
  double precision :: coarse(*), fine(*)

  do i = 2, n
    fine(i) = fine(i) + 0.5d0 * (coarse(i / 2) + coarse((i + 1) / 2 + 1))
  end do
end

subroutine repeat_each(n, short, long)
  real :: short(*), long(*)
  do i = 1, n
    long(i) = short((i - 1) / 2 + 1)
  end do
end

! -1, 0 and 1 all give 0.
subroutine through_zero(n, coarse, fine)
  double precision :: coarse(-30:40), fine(-40:70)
  do i = -19, n
    fine(i) = coarse(i / 2)
  end do
end

! Most of its elements fall as the index rises.
subroutine repeat_backwards(n, k, short, long)
  real :: short(*), long(*)
  do i = 1, n
    long(n + 1 - i) = short((i / 2) * (k + 1 - k) + 1) + long(n + 1 - i)
  end do
end
