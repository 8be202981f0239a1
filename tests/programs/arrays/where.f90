! The mask is evaluated once, and masked-off elements are left alone.
program masks
  implicit none
  real :: a(12), b(12), m(3, 4)
  integer :: k(12), d(12), i

  a = (/ (mod(i * 7, 11) - 5.0, i = 1, 12) /)
  b = 1.0
  d = (/ (mod(i, 3), i = 1, 12) /)
  k = 60
  where (d /= 0) k = k / d
  where (a > 0.0)
    a = -a
    b = a + 10.0
  elsewhere (a < -3.0)
    b = 2.0
  elsewhere
    where (d == 1)
      b = 3.0
    elsewhere
      a = 4.0
    end where
  end where
  print '(12f6.1)', a, b
  print '(12i4)', k

  where (a(1:11) < b(2:12))
    a(2:12) = a(1:11) + b(1)
    b(1:11) = a(12:2:-1) + sum(a)
  elsewhere
    where (d(1:11) > 0) k(1:11) = k(2:12) / d(1:11)
    b(2:12) = cshift(b(1:11), 2)
  end where
  print '(12f7.1)', a, b
  print '(12i4)', k

  m = reshape(a, (/ 3, 4 /))
  where (m > m(1, 1)) m = m(1, 1) - m
  print '(12f7.1)', m
end
