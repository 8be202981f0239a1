program namelists
  integer n, k(2, 0:2), many(9)
  real x(4)
  double precision d
  complex c
  logical t, f(2)
  character*5 s, names(2)
  character*60 line
  namelist /setup/ n, k, many, x, d, c, t, f, s, names
  data n, k, many, x, d, c, t, f, s, names /1, 6*0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 4*1e20, 2d0, (1, 2), &
       3*.false., 'a"b', 2*'x'/
  write (*, setup)
  open (10, status='scratch')
  write (10, '(a)') 'A title', '&other n=99 /', ' &SETUP N = 5, k(2,0)=7,8, ! a comment', &
       ' t=t x=1.5,,2*3 f=t', " names(2)='it''s' s(2:3)='ZZ' c=(3,", '4) k(1,1:2)=2*-1', '/', &
       ' $setup d=1d-3 many(1:9:4)=3*0 $end', '&setup typo=1 /'
  rewind 10
  read (10, setup)
  write (*, nml=setup)
  read (10, nml=setup)
  print *, d, many
  read (10, setup, iostat=ios)
  print *, ios > 0
  line = '&setup n=12 /'
  read (line, setup)
  print *, n
end
