! Array assignment fetches everything before it stores, whatever the overlap.
program sections
  implicit none
  real :: a(20), b(0:19), m(5, 6), e(10), f(10)
  integer :: p(6), q(6), i, j, n, k
  complex :: z(6)
  character(len=4) :: s(4)
  real, allocatable :: w(:, :)
  equivalence (e(3), f(1))

  a = (/ (real(i), i = 1, 20) /)
  b = a * 0.5 + 1.0
  n = 17
  k = 3
  a(2:n) = a(1:n-1) + b(1:n-1)
  a(1:n) = a(3:n+2) - 1.0
  print '(10f7.2)', a
  a(1:n) = a(n:1:-1)
  a(1:n) = a(k+1:k+n) + a(2)
  a(2:19) = a(1:18) + a(3:20)
  a(1:9:2) = a(2:10:2) / a(5)
  a(n:k:-k) = b(4:0:-1)
  a(5:4) = 99.0
  print '(10f7.2)', a

  ! Neighbours that may share a loop, and some that may not.
  b(0:9) = a(1:10) + 1.0
  a(1:10) = b(0:9) * 2.0
  b(0:9) = a(2:11)
  a(11:20) = b(3)
  print '(10f7.2)', a, b

  do j = 1, 6
    m(:, j) = a(j:j+4) + j
  end do
  m(2:5, 2:6) = m(1:4, 1:5)
  m(1:4, 2:6) = m(2:5, 1:5) + 1.0
  m(2, 1:5) = m(1:5, 3)
  m(1:5, 1:5) = transpose(m(1:5, 1:5))
  m(2:, 2:) = m(2:, 2:) - spread(m(2:, 1), 2, 5) * spread(m(1, 2:), 1, 4)
  print '(5f9.2)', m

  p = (/ 3, 1, 6, 2, 5, 4 /)
  q = p(p)
  p(p) = q + 0 * p
  a(q) = a(p) + a(1:6)
  m(q(1:2) / 2 + 1, 1) = m(1, p(3:4))
  p(p(1):6) = 7
  print '(6i3)', p, q
  print '(6f7.2)', a(1:6), m(:, 1)

  do j = 1, 2
    allocate (w(j:3, 2))
    w = m(j:3, 1:2)
    w(j+1:, :) = w(:2, :) + size(w)
    print '(6f9.2)', w
    deallocate (w)
  end do

  e = a(1:10)
  f(1:8) = e(1:8) * 2.0
  print '(10f7.2)', e

  z = cmplx(a(1:6), b(1:6))
  z(2:6) = conjg(z(1:5)) * z(1)
  print '(6f10.2)', z, abs(z(::2))

  s = (/ 'abcd', 'efgh', 'ijkl', 'mnop' /)
  s(:)(2:3) = s(4:1:-1)(1:2)
  s(2:4) = s(1:3)(4:4) // s(2)
  print '(4a5, i3)', s, len(s)
end
