! The bound of a DO WHILE is an element that the loop stores under another name.
! skip: f90 8x gfortran
program p
  integer m(100)
  m = 90
  call s(m(10), m)
  print *, sum(m)
end
subroutine s(limit, m)
  integer limit(1), m(100)
  i = 1
  do while (i <= limit(1))
    m(i) = 20
    i = i + 1
  end do
end
