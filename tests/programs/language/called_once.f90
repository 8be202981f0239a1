! A function is called once, though its value is used several times. In MVBITS, gfortran calls it twice.
integer :: k(9) = 0
character(4) :: letter
isq(n) = n*n
do while (isq(next()) < 30)
  k(1) = k(1) + 1
  if (k(1) == 2) cycle
  print *, 'turn', k(1)
end do
do while (fraction(real(next())) > 0.5)
  print *, 'fraction'
  if (k(1) > 99) exit
end do
call mvbits(7, 0, 2, k(next()), 1)
print *, k, next()
select case (trim(letter()))
case ('X')
  print *, 'X'
case ('K')
  print *, 'K'
case default
  print *, 'neither'
end select
end

function next()
  integer :: calls = 0
  calls = calls + 1
  next = calls
end

character(4) function letter()
  letter = char(64 + next())
end
