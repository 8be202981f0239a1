! Stores to small local arrays go only if nothing reads them: not later, in a call, or by another name.
program unread
  implicit none
  integer :: i
  real :: x(20)
  x = [(1.0 / i, i = 1, 20)]
  call sweep(20, x, 2)
  print *, x
end

subroutine sweep(n, x, pick)
  implicit none
  integer :: n, i, pick
  real :: x(n), spent(2), carried(2), passed(2), picked(3), shared(2)
  integer(2) :: halves(4)
  equivalence (shared, halves)
  carried = 0
  do i = 2, n
    spent = [x(i - 1), x(i)]
    x(i) = spent(1) - 0.5 * spent(2) + carried(1)
    if (x(i) > 0.9) carried = [carried(2), -x(i) / 4]
    passed = spent
    picked = [spent, x(i)]
    shared = spent
  end do
  print *, picked(pick), halves(4)
  call show(passed)
end

subroutine show(pair)
  real :: pair(2)
  print *, pair
end
