! Sections as arguments and in I/O lists, automatic arrays and array-valued functions.
program procedures
  implicit none
  interface
    function ramp(x, n)
      integer n
      real x(n), ramp(2 * n)
    end function
  end interface
  real :: a(12), m(3, 4), total
  integer :: i, j, n
  character(len=40) :: line

  a = (/ (i, i = 1, 12) /)
  m = reshape(a, (/ 3, 4 /))
  n = 4
  call double(a(2:8:2), n)
  call double(m(2, :), 4)
  call double(m(:, 3:4), 6)
  call double(a + 1.0, 12)
  call shrink(a(1:n:2), n)
  print *, a, n
  print *, m, total(m(1:3:2, 2:3), 4), total(a((/ 1, 1, 5 /)), 3)
  call leave(a(12:1:-3), *10)
  print *, 'not reached'
10 print *, a
  a(1:6) = ramp(a(3:1:-1), 3) + 1.0
  print *, a, sum(ramp(a, n))

  line = '2 5 6 7 8'
  read (line, *) n, a(n:1:-1), m(2, 1:n)
  print *, a(1:3), m(2, :)
  print *, (j, sum(m(:, j)), m(1:j/2, j), cshift(m(1:j/2+1, j), 1), j = 1, 4)
end

subroutine double(x, n)
  real x(n), work(size(x))
  work = x
  x = x + work
end

! The shape of x is fixed on entry.
subroutine shrink(x, n)
  real x(n / 2)
  n = n - 1
  x = -x
end

subroutine leave(x, *)
  real x(4)
  x = 0.5
  return 1
end

real function total(x, n)
  real x(*)
  total = sum(x(1:n))
end

function ramp(x, n)
  real x(n), ramp(2 * n)
  ramp(1:n) = x
  ramp(n+1:) = 10.0 * x
end
