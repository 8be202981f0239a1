! A subscript whose constant term is the least integer of its kind.
program least_offset
  real a(-2147483647:-2147483600), b(-32768:-32000), c(-128:0)
  integer(2) j
  integer(1) k

  a = 1
  b = 0
  c = 0
  do j = 1, 700
    b(j - 32767_2 - 1_2) = j
  end do
  do k = 1, 100
    c(k - 127_1 - 1_1) = k
  end do
  print *, sum(a), sum(b), b(-32767), sum(c), c(-127)
end
