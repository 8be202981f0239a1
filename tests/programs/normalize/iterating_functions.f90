! Functions that iterate on scalars are inlined, and run across the lanes of the loop that calls them.
! simd: 8 12 16
program iterating
  implicit none
  integer :: i, calls
  real :: y(50), root, legendre, halved
  calls = 0
  do i = 1, 50
    y(i) = root(0.3 * i - 1, 40)
  end do
  print *, y
  do i = 1, 50
    y(i) = legendre(30, 0.02 * i)
  end do
  print *, y
  do i = 1, 50
    y(i) = halved(1.5 * i, calls)
  end do
  print *, y, calls
end

real function root(x, limit)
  root = 0
  if (x <= 0) return
  root = x
  do it = 1, limit
    old = root
    root = 0.5 * (root + x / root)
    if (abs(root - old) < 1e-6 * root) return
  end do
  root = -1
end

real function legendre(n, x)
  before = 1
  legendre = x
  do l = 2, n
    after = ((2 * l - 1) * x * legendre - (l - 1) * before) / l
    before = legendre
    legendre = after
  end do
end

real function halved(x, calls)
  integer :: calls
  halved = x
  do while (halved > 1)
    halved = halved / 2
    calls = calls + 1
  end do
end
