! Input items whose subscripts ask for a shape that is not known before run time.
subroutine fill(a, n)
  integer a(n, 3), k(n)
  character(20) text
  text = '1 2 3 4 5 6'
  a = 0
  read (text, *) (a(1:size(a, 1), j), j = 1, 3)
  print *, a
  a = 0
  read (text, *) (a(size(k), j), j = 1, 3)
  print *, a
  read (text, *) m, a(m, 1:min(3, size(k)))
  print *, (a(1, j), j = 1, 3), (sum(a(:, j)), j = 1, 3)
end

program main
  integer a(2, 3)
  call fill(a, 2)
  call fill(a, 1)
end
