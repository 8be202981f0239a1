! status: 1
! stderr: uses what the list sets
program main
  integer k(2), a(6)
  read *, k, a(1:sum(k))
  print *, a
end
