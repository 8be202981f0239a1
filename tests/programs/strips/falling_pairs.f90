! Complex loops that run downwards, at every length of tail.
! simd: 25 29
program falling
  implicit none
  integer :: n, i
  complex(8) :: x(40), y(40)
  complex :: c(40), d(40)
  do n = 0, 39
    x = [(cmplx(mod(i, 3) - 1, i / 7d0, 8), i = 1, 40)]
    y = [(cmplx(1d0 / i, 2 - mod(i, 5), 8), i = 1, 40)]
    c = cmplx(x)
    d = cmplx(y)
    call update(n, (0.5d0, -0.3d0), x, y, c, d)
    print *, sum(x * [(i, i = 1, 40)]), sum(y * [(i, i = 1, 40)])
    print *, sum(c * [(i, i = 1, 40)]), sum(d * [(i, i = 1, 40)])
  end do
end

subroutine update(n, a, x, y, c, d)
  implicit none
  integer :: n, i
  complex(8) :: a, x(*), y(*)
  complex :: c(*), d(*)

  do i = n, 1, -1
    y(i + 1) = y(i) - a * x(i)
  end do
  ! The two arrays run in opposite directions.
  do i = n, 1, -1
    c(i) = c(i) + conjg(d(n + 1 - i)) * d(i)
  end do
  do i = n, 1, -1
    if (real(x(i)) > 0) x(i) = x(i) * y(i)
  end do
end
