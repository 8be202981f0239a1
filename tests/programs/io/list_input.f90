! Separators, null values, repeat counts and constants that run over records.
program list_input
  integer k(6)
  character*8 s, t, u, bad(3)
  double precision d
  complex c, e
  logical p, q
  data bad /'.', '1e+', '-'/
  open (10, status='scratch')
  write (10, '(a)') '1,,3 ,', ' , 2*5 left over', ',2*,4/ 9', '3*7', '', '  -8' // char(9) // '+9 10'
  write (10, '(a)') "'it''s' bare ""two", 'lines"', '( 1.5 ,', ' -2e1) 2*(0,1)', '.true. F 1d-3 5 1+2'
  write (10, '(a)') 'skipped', "2*'ab' 3*x", '1 oops'
  rewind 10
  do i = 1, 3
    k = -1
    read (10, *) k
    print *, k
  end do
  read (10, *) s, t, u
  print *, s, t, u
  read (10, *) c, e
  print *, c, e
  read (10, *) p, q, d, x, y
  print *, p, q, d, x, y
  read (10, *)
  read (10, *) s, t, u
  print *, s, t, u
  read (10, *, err=10) i, j
  print *, 'not reached'
10 print *, i
  s = '3 1 2 3'
  read (s, *) n, (k(i), i = 1, n)
  print *, k(1:n)
  do i = 1, 3
    read (bad(i), *, iostat=ios) x
    print *, ios
  end do
  read (s, *, end=20) k
  print *, 'not reached'
20 continue
end
