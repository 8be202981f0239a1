! BLANK, DELIM and PAD in a READ or WRITE last for that statement.
character(8) :: text
open (9, status='scratch')
write (9, '(a)') '1 2', '1 2', '12'
rewind 9
read (9, '(i3)', blank='zero') i
read (9, '(i3)') j
read (9, '(a8)', pad='no', iostat=k) text
print *, i, j, k
write (*, *, delim='quote') 'a'
write (*, *) 'a'
end
