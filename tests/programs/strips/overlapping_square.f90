! Strided stores that cover a square whose columns overlap: the last store to each element stays.
program square
  double precision :: a(100), b(8, 8)
  real :: c(300), d(16, 16)
  b = reshape((/ (i, i = 1, 64) /), (/ 8, 8 /))
  d = reshape((/ (i, i = 1, 256) /), (/ 16, 16 /))
  a = 0
  call rising(a, b)
  print '(8f8.4)', a(6:48)
  a = 0
  call falling(a, b)
  print '(8f8.4)', a(11:53)
  c = 0
  call single(c, d)
  print '(8f8.4)', c(14:112)
end

subroutine rising(a, b)
  double precision :: a(100), b(8, 8), w
  w = 1
  do j = 1, 8
    w = w * 1.5d0 + 1
    do i = 1, 8
      a(5*i + j) = sqrt(b(i, j)) / w
    end do
  end do
end

subroutine falling(a, b)
  double precision :: a(100), b(8, 8), w
  w = 1
  do j = 1, 8
    w = w * 1.5d0 + 1
    do i = 1, 8
      a(50 - 5*i + j) = sqrt(b(i, j)) / w
    end do
  end do
end

subroutine single(c, d)
  real :: c(300), d(16, 16)
  w = 1
  do j = 1, 8
    w = w * 1.5 + 1
    do i = 1, 8
      c(7*i + j + 6) = sqrt(d(i, j)) / w
    end do
  end do
end
