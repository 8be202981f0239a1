! Two addends whose sum does not fit in an INTEGER, though every result does.
program addends
  integer :: m(1)
  real :: c(40)
  c = (/ (i, i = 1, 40) /)
  m(1) = -2147483640
  call pick(c, m(1))
end

subroutine pick(c, k)
  real :: c(*)
  j = k + 2147483640
  j = j + 2147483640
  print *, c(j - 2147483630_8) + 1
end
