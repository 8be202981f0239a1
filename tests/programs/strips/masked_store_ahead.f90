! A store under an IF feeds a load of the next iteration.
! simd: 19
program ahead
  implicit none
  integer :: n, i
  double precision :: a(61), b(61), c(62)
  do n = 0, 61
    a = [(1d0 / i, i = 1, 61)]
    b = [(mod(i * i, 7) - 2, i = 1, 61)]
    c = [(0.5d0 * i, i = 1, 62)]
    call feed(n, a, b, c)
    print *, n, sum(a * [(i, i = 1, 61)]), sum(c * [(i, i = 1, 62)])
  end do
end

subroutine feed(n, a, b, c)
  double precision :: a(*), b(*), c(*)

  do i = 1, n
    if (b(i) < 0) then
      c(i + 1) = a(i) + b(i)
    else
      a(i) = c(i) * b(i)
    end if
  end do
end
