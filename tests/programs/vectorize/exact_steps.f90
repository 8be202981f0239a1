! A real that grows by a constant comes from the index only where no sum is rounded.
! simd: 29 38
program steps
  implicit none
  integer :: n, i, which
  real :: x(50), s
  double precision :: y(50), t
  real, parameter :: starts(7) = [0.0, -6.0, 0.25, 0.1, 16777200.0, 8388600.0, 1e30]
  do which = 1, 7
    do n = 0, 50, 10
      x = 0
      y = 0
      s = starts(which)
      t = starts(which) * merge(2d0**28, 1d0, which > 4)
      call rise(n, s, x)
      call fall(n, t, y)
      print *, s, t, x(1), x(4), x(max(n - 1, 1)), y(1), y(max(n, 1))
      print *, sum(dble(x) * [(i, i = 1, 50)]), sum(y * [(i, i = 1, 50)])
    end do
  end do
end

subroutine rise(n, s, x)
  implicit none
  integer :: n, i
  real :: s, x(n)

  ! From -6 it passes through zero.
  do i = 1, n
    s = s + 1.5
    x(i) = s
  end do
end

subroutine fall(n, t, y)
  double precision :: t, y(n)

  do i = n, 1, -1
    y(i) = t * i
    t = t - 0.125d0
  end do
end
