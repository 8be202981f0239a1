! INQUIRE by output list.
program iolength
  double precision a(4, 3)
  complex z
  integer*2 h(5)
  integer*8 wide
  character*7 names(2)
  inquire (iolength=n) a, z, h(2:4), names, names(1)(2:3), 1.0, 'abc'
  print *, n
  n = 3
  inquire (iolength=n) a(1:n, 2), ((a(i, j), i = 1, j), z, j = 1, n)
  inquire (iolength=wide) names(:)(2:4), h + 1
  print *, n, wide
  call adjustable(names, 2)
end program

subroutine adjustable(names, n)
  character*(*) names(n)
  inquire (iolength=length) names, n
  open (10, status='scratch', access='direct', recl=length)
  names = 'text'
  write (10, rec=2) names, n
  read (10, rec=2) names, m
  print *, length, m
end subroutine
