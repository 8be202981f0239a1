! The array intrinsics, with DIM and MASK, on empty arrays and on NaN.
program intrinsics
  implicit none
  real :: a(10), m(3, 4), sq(3, 3), v(4), zero
  integer :: k(3, 4), i, n
  logical :: l(3, 4)
  complex :: z(3)

  a = (/ (mod(i * 7, 10) * 0.37 - 1.0, i = 1, 10) /)
  k = reshape((/ (mod(i * 5, 7), i = 1, 12) /), (/ 3, 4 /))
  m = k - 2.0
  l = k > 2
  z = cmplx(m(:, 1), m(:, 2))
  n = 0
  print *, sum(a), product(a), sum(a, mask=a > 0.0), dot_product(a(1:5), a(6:10))
  print *, sum(m, 1), sum(m, 2, l), product(k + 1, dim=2), sum(z), dot_product(z, z(3:1:-1))
  print *, count(l), count(l, 1), any(l), all(l), any(l, 2), all(l, dim=1), dot_product(l(:, 1), l(:, 2))
  print *, maxval(a), minval(a, a > 0.0), maxval(k, 1), minval(m, 2), maxval(k, mask=.not. l)
  print *, maxloc(a), minloc(a, 1), maxloc(k), minloc(m, 1), maxloc(k, 2, .not. l), minloc(k, mask=l)
  print *, maxloc(k, back=.true.), minloc(k, 2, back=n == 0)
  print *, findloc(k, 3), findloc(k, 3, back=.true.), findloc(k, 5, 1), findloc(a > 9.0, .true., 1)
  print *, sum(a(1:n)), maxval(a(1:n)), minval(k(1:n, :)), maxloc(a(1:n)), all(l(1:n, :)), minval(a, a > 9.0)

  zero = n
  v = zero / zero
  print *, maxval(v), minloc(v)
  v(3) = -1.0 / zero
  print *, maxval(v), maxloc(v), minval(v)
  v(2) = 2.0
  print *, maxval(v), maxloc(v), minloc(v)

  sq = matmul(m, transpose(m))
  print *, sq, matmul(m(:, 1), m), matmul(m, m(1, :))
  sq = matmul(sq, sq) - 1.0
  print *, sq, matmul(l, transpose(l))
  print *, pack(k, l), pack(a(1:3), a(1:3) > 0.0, a(5:9)), size(pack(m, .true.))
  print *, unpack((/ (i, i = 1, 12) /), l, -k), merge(k, 0, l)
  print *, cshift(k, 1), cshift(k, -1, 2), cshift(k, (/ 1, 2, -7 /), 2), cshift(k(1, :), n + 9)
  print *, eoshift(k, 1), eoshift(k, -2, 9, 2), eoshift(k, (/ 1, 0, -5 /), (/ 7, 8, 9 /), 2)
  print *, reshape(k, (/ 2, 7 /), (/ -1, -2 /)), reshape(k, (/ 4, 3 /), order=(/ 2, 1 /))
  print *, spread(k(1, :), 1, 2), spread(7, 1, 3), (/ k(:, 1), 0, (k(1:i, i), i = 1, 3) /)
  print *, size(k), size(k(2:, ::2), 2), size(a(3:n)), lbound(k), ubound(k), ubound(k(2:3, :), n + 1)

  do i = 1, 2
    print *, sum(k, i), cshift(k, 1, i), maxloc(k, 3 - i), spread(k(1, 1:2), i, 2)
  end do

  i = 0
  do while (any(k > 0))
    k = k - 2
    i = i + 1
  end do
  if (all(k <= 0)) print *, i
  do i = 1, count(l(:, 1))
    print *, i
  end do
end
