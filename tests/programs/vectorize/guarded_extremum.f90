! An extremum whose test is joined to another by .AND., and sums that pass over the diagonal.
! simd: 29 43
program guarded
  implicit none
  integer :: n, i, j, done(70), place
  real :: x(70), y(70), a(70, 70), least
  a = reshape([((1.0 / (i + 3 * j), i = 1, 70), j = 1, 70)], [70, 70])
  do n = 0, 70, 14
    x = [(mod(7 * i, 11) - 0.5 * mod(i, 2), i = 1, 70)]
    done = 0
    do i = 0, n
      call nearest(n, x, done, least, place)
      print *, least, place
      if (place > 0) done(place) = 1
    end do
    y = 0
    call off_diagonal(n, a, x, y)
    print *, y
  end do
end

subroutine nearest(n, x, done, least, place)
  implicit none
  integer :: n, done(n), place, i
  real :: x(n), least
  least = 1e30
  place = 0

  do i = 1, n
    if (done(i) == 0 .and. x(i) < least .and. i /= 5) then
      least = x(i)
      place = i
    end if
  end do
end

subroutine off_diagonal(n, a, x, y)
  implicit none
  integer :: n, i, j
  real :: a(70, n), x(n), y(n), s

  ! Each sum keeps its order.
  do i = 1, n
    s = x(i)
    do j = 1, n
      if (j /= i) s = s - a(i, j) * x(j)
    end do
    y(i) = s / a(i, i)
  end do
end
