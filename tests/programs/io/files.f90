! Sequential, direct and stream files; positioning; INQUIRE; and the IOSTAT values of misuse.
program files
  integer k(5), bytes(5)
  double precision big(5000)
  character*12 s
  data k /1, 2, 3, 4, 5/
  call describe(11)
  open (11, file='records.dat', form='unformatted', status='new')
  call describe(11)
  write (11) k(1:3)
  big = 2
  write (11) 'ab', big, k
  write (11)
  endfile 11
  backspace 11
  backspace 11
  backspace 11
  read (11) s(1:2), big(1)
  print *, s(1:2), big(1)
  read (11, iostat=ios) i
  print *, ios
  read (11, end=10) i
  print *, 'not reached'
10 close (11)

  ! The markers round a record, as another program sees them.
  open (11, file='records.dat', access='stream', status='old')
  read (11) bytes
  read (11, pos=9) i
  inquire (11, pos=j, size=n)
  print *, bytes, i, j, n
  close (11, status='delete')
  open (11, file='records.dat', status='old', iostat=ios)
  print *, ios

  open (12, file='direct.dat', access='direct', recl=8)
  write (12, rec=3) 30, 31
  write (12, rec=1) 10
  read (12, rec=3) i, j
  read (12, rec=1) m, n
  print *, i, j, m, n
  call describe(12)
  read (12, rec=9, iostat=ios) i
  print *, ios
  rewind (12, iostat=ios)
  print *, ios
  write (12, rec=1, iostat=ios) k
  print *, ios
  close (12, status='delete')

  open (13, status='scratch', access='direct', form='formatted', recl=6)
  write (13, '(2i3)', rec=2) k
  read (13, '(i6/i3)', rec=3) i, j
  inquire (13, nextrec=n)
  print *, i, j, n

  open (14, file='lines.txt', blank='zero')
  write (14, '(i2)') k
  rewind 14
  read (14, *) i
  write (14, '(a)') '7 '
  close (14)
  open (14, file='lines.txt', position='append')
  write (14, '(a)', advance='no') '8'
  rewind 14
  call describe(14)
  do i = 1, 4
    read (14, '(a)', iostat=ios) s
    if (ios == 0) print *, s
  end do
  print *, ios
  backspace 14
  backspace 14
  read (14, *) i
  print *, i
  write (14, iostat=ios) i
  print *, ios
  close (14, status='delete')

  write (15, *) 'implicit'
  call describe(15)
  close (15, status='delete')
  endfile 16
  rewind 16
  read (16, iostat=ios) i
  print *, ios
  close (16, status='delete')
  open (newunit=n, status='scratch', form='unformatted', convert='big_endian')
  write (n) 1, (1., 2.)
  rewind n
  read (n) i, x, y
  print *, n < 0, i, x, y
  write (s, '(i13)', iostat=ios) 1
  print *, ios
end

subroutine describe(unit)
  integer unit, recl
  logical exists, opened, named
  character*12 name, access, direct, form, formatted, blank, action
  name = '-'
  inquire (unit, exist=exists, opened=opened, number=n, named=named, name=name, access=access, direct=direct, &
           form=form, formatted=formatted, recl=recl, nextrec=next, blank=blank, action=action)
  print *, exists, opened, n, named, name, access, direct, form, formatted, recl, next, blank, action
  if (.not. named) return
  inquire (file=name, exist=exists, number=n)
  print *, exists, n
end
