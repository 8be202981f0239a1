! SCAN and VERIFY, and KIND arguments of the character intrinsics.
integer, parameter :: first_vowel = scan('fortran', 'aeiou'), last_letter = verify('f77', '0123456789', .true.)
character(8) :: words(4) = (/ 'x = 12.5', '   007  ', '        ', 'a,b;c,d ' /)
print *, first_vowel, last_letter, scan(words, ',;='), verify(words, ' ')
do i = 1, 4
  print *, scan(words(i), ',;.', back=i > 2), verify(words(i), ' 0123456789', back=.true.), &
           scan(words(i), ''), verify(words(i)(:i - 1), ''), verify(words(i), 'x', kind=8)
end do
print *, char(65, 1), ichar(words(1)(1:1), 8), len(words, 8), len_trim(words(2), kind=2), index(words(4), ',', kind=8)
end
