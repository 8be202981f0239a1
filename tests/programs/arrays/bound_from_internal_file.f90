! The array keeps the extent that it had on entry, though a WRITE changes what that came from.
subroutine fill(digit, a)
  character digit
  integer a(ichar(digit) - 48)
  write (digit, '(i1)') 1
  a = 7
end

program main
  character digit
  integer a(6)
  a = 0
  digit = '4'
  call fill(digit, a)
  print *, a
end
