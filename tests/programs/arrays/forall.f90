! Each statement of a FORALL runs for all its indices, fetching before it stores.
program foralls
  implicit none
  real :: a(8), m(4, 4)
  integer :: p(8), i, j, n

  i = -7
  n = 4
  forall (i = 1:8) a(i) = i * i
  forall (i = 1:8) p(i) = mod(3 * i, 8) + 1
  forall (i = 1:n, j = 1:n) m(i, j) = 10 * i + j
  forall (i = 2:8) a(i) = a(i - 1) + 1.0
  forall (i = 8:2:-2, a(i) > 3.0) a(i) = a(9 - i)
  forall (i = 1:8) p(p(i)) = i
  forall (i = 1:n, j = 1:n, i /= j) m(i, j) = m(j, i)
  print '(8f6.1)', a, m
  print '(9i4)', p, i

  forall (i = 1:7, a(i) < a(i + 1))
    a(i) = a(i + 1) + 50.0
    p(i) = -p(i + 1)
  end forall
  forall (i = 1:n) m(i, :) = m(n + 1 - i, :) + sum(m(:, i))
  forall (j = 1:n) m(1:j, j) = m(j:1:-1, j)
  print '(8f7.1)', a, m
  forall (i = 1:n)
    forall (j = i:n) m(i, j) = m(j, i) - m(1, 1)
    where (m(:, i) > 0.0) m(:, i) = 1.0
  end forall
  print '(8f7.1)', m
  print '(8i4)', p
end
