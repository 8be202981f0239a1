! Zeros of either sign tie for an extremum, and the source's comparison says which is kept.
program zeros
  implicit none
  integer :: n, first, second, flip, hits
  double precision :: x(75), top, bottom
  character(200) :: signs
  do n = 7, 75, 17
    do first = 1, n, 6
      signs = ' '
      do second = 1, n
        flip = 1 - 2 * mod(first + n, 2)
        x = -1
        x(first) = sign(0d0, dble(flip))
        x(second) = sign(0d0, dble(-flip))
        call extremes(n, x, top, bottom, hits)
        signs(2 * second - 1:) = merge('+', '-', sign(1d0, top) > 0) // merge('+', '-', sign(1d0, bottom) > 0)
      end do
      print *, trim(signs), hits
    end do
  end do
end

subroutine extremes(n, x, top, bottom, hits)
  integer :: hits
  double precision :: x(n), top, bottom
  top = -5
  hits = 0
  do i = 1, n
    if (x(i) > top) top = x(i)
    if (x(i) < 0) hits = hits + 1
  end do
  bottom = 0
  do i = 1, n
    if (-x(i) <= bottom) bottom = -x(i)
  end do
end
