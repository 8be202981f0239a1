! Where a WRITE lands, and what is left of the file after it.
character(2) :: start
real :: large(100000) = 1

open (9, status='scratch')
write (9, '(a)') 'abcdef', 'ghi', 'jkl'
rewind 9
read (9, *)
read (9, '(a)', advance='no') start
write (9, '(a)') 'ZZ'
call show

open (9, status='scratch', access='stream', form='formatted')
write (9, '(a)') 'abcdef', 'ghi', 'jkl'
rewind 9
read (9, '(a)', advance='no') start
read (9, '(a)', advance='no') start
inquire (9, pos=k)
print *, start, k
write (9, '(a)', pos=8) 'x', 'y'
write (9, '(a)', pos=8) 'z'
call show

! A file that is connected cannot be made afresh.
open (9, file='kept')
open (9, file='kept', status='replace', iostat=i)
open (9, status='scratch', iostat=j)
open (9, status='old', iostat=k)
print *, i, j, k
close (9, status='delete')

! A record's length is written last, in front of what has left the buffer.
open (9, file='/dev/null', form='unformatted')
write (9) large
do i = 1, 10000
  write (9) i, large(1:7)
end do
print *, 'discarded'
end

subroutine show
  character(10) :: line
  rewind 9
  do
    read (9, '(a)', end=1) line
    print *, line
  end do
1 close (9)
end
