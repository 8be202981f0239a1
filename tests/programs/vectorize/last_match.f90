! A loop that only notes the last iteration to pass a test is a search from the far end.
! simd: 27 38
program matches
  implicit none
  integer :: n, at, place, i
  real :: x(70), value
  do n = 0, 70, 7
    do at = 0, n + 1, 3
      x = [(real(i), i = 1, 70)]
      if (at >= 1 .and. at <= 70) x(at) = -at
      if (at > 9) x(at / 2) = -0.5
      place = -1
      value = 0
      call last_negative(n, x, place, value)
      print *, n, at, place, value
      call first_negative(n, x, place)
      print *, place
    end do
  end do
end

subroutine last_negative(n, x, place, value)
  implicit none
  integer :: n, i, place
  real :: x(n), value

  do i = 1, n
    if (x(i) < 0) then
      place = i
      value = 2 * x(i)
    end if
  end do
end

subroutine first_negative(n, x, place)
  integer :: place
  real :: x(n)
  do i = n, 2, -1
    if (x(i) + x(i - 1) < 1) place = i
  end do
end
