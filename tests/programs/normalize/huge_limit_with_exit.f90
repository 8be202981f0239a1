! The limit of a loop that exits says nothing of how far it goes, so the overlap guard cannot use a huge one.
program limits
  implicit none
  integer :: less
  real :: x(64), stops(64)
  stops = 0
  stops(50) = -1
  do less = 0, 1
    x = 0
    call ragged(32, huge(0_8) - less, x, x)
    print *, x(1:4)
    x = 0
    call search(huge(0_8) - less, stops, x, x(2))
    print *, x(1:6)
  end do
end

subroutine ragged(n, limit, x, y)
  integer(8) :: j, limit
  real :: x(*), y(*)
  do i = 1, n
    t = 0
    do j = 1, limit
      t = 1.1 * t + 1 + x(j)
      if (t > 4) exit
    end do
    y(i) = t
  end do
end

subroutine search(limit, stops, x, y)
  integer(8) :: j, limit
  real :: stops(*), x(*), y(*)
  do j = 1, limit
    if (stops(j) < 0) exit
    y(j) = x(j) + 1
  end do
end
