! Loops that are reversed or stepped by two, with bounds at the ends of the integers.
program extremes
  implicit none
  integer :: wanted, least
  least = -huge(1)
  least = least - 1
  do wanted = 40, 5000, 4960
    call falling(huge(1), huge(1) - 50, wanted)
    call rising(least, least + 50, -wanted)
  end do
  call evens(huge(1), 10)
  call evens(huge(1) - 9, huge(1) - 2)
  call evens(3, 10)
end

subroutine falling(first, last, wanted)
  implicit none
  integer :: first, last, wanted, i, place
  place = 0
  do i = first, last, -1
    if (mod(i, 200) == wanted) place = i
  end do
  print *, place
end

subroutine rising(first, last, wanted)
  implicit none
  integer :: first, last, wanted, i, place
  place = 0
  do i = first, last
    if (mod(i, 200) == wanted) place = i
  end do
  print *, place
end

subroutine evens(first, last)
  implicit none
  integer :: first, last, i, k
  k = 0
  do i = first, last
    if (mod(i, 2) == 0) k = k + 1
  end do
  print *, k, i
end
