! The reciprocal of this REAL is subnormal, and so short of bits.
! options: --fp fast
program divisor
  real :: x(40)
  x = 3.3e38
  call scale(x, 40)
  print '(2f12.8)', x(1), x(40)
end

subroutine scale(x, n)
  real :: x(n)
  do i = 1, n
    x(i) = x(i) / 3.3e38
  end do
end
