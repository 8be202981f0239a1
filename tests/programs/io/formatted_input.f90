! Fields as they were punched: blanks, implied points, bare exponents, short records and commas.
program formatted_input
  character*30 card, cards(3)
  character*4 s, t
  double precision d
  logical p, q
  complex c
  card = ' 1 2  -3 +4 '
  read (card, '(3i4)') i, j, k
  print *, i, j, k
  read (card, '(bz,3i4)') i, j, k
  print *, i, j, k
  card = '12345 1.5+2  1d-2 -.5E1   '
  read (card, '(f5.2,e6.1,d6.1,g6.0,f3.1)') x, y, d, z, w
  print *, x, y, d, z, w
  read (card, '(2p,f5.2,e6.1,t1,-1p,f3.0)') x, y, z
  print *, x, y, z
  card = '  inf -Infinity nan 1e999'
  read (card, '(f5.0,f10.0,f4.0,f6.0)') x, y, z, w
  print *, x, y, z, w
  card = ' .TRUE.f   abcdefgh1.0 2.0'
  read (card, '(l7,l4,a2,a6,2f4.0)') p, q, s, t, c
  print *, p, q, s, t, c
  card = 'fF 17 101FFFFFFFF'
  read (card, '(z2,o3,b4,z8)') i, j, k, m
  print *, i, j, k, m
  cards = (/'1 2', '3 4', '5 6'/)
  read (cards, '(i1/(2i2))') i, j, k, m, n
  print *, i, j, k, m, n
  write (cards, '(i3)') 7, 8
  print '(3a)', ('[', cards(i), ']', i = 1, 3)

  open (10, status='scratch')
  write (10, '(a)') '12,3.5,7', '4', '', 'abcdefg', 'with return' // char(13), '9'
  rewind 10
  read (10, '(i5,f8.2,i3)') i, x, j
  print *, i, x, j
  read (10, '(bz,i3,i3,a)') i, j, s
  print *, i, j, '[', s, ']'
  read (10, '(f5.0)') x
  print *, x
  do i = 1, 3
    read (10, '(a3)', advance='no', iostat=ios, size=n) s
    print *, s, ios, n
  end do
  read (10, '(a)') card
  print *, '[', card, ']'
  read (10, '(i1/i1)', iostat=ios) i, j
  print *, i, ios
end
