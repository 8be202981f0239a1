! Initial values that no literal spells, and RESHAPE of a source with elements to spare.
character :: newline = achar(10)
character(4) :: codes(2) = (/ 'a'//achar(0)//'b', 'c'//achar(13)//'d' /)
integer :: data_text_1 = 1
integer(1) :: least1 = -127_1 - 1_1
integer :: least4 = -huge(1) - 1
integer(8) :: least8 = -huge(1_8) - 1
integer :: a(3) = (/ reshape((/ 1, 2, 3, 4 /), (/ 2 /)), 9 /)
integer :: b(2, 2) = reshape((/ 1, 2, 3, 4, 5 /), (/ 2, 2 /))
print *, ichar(newline), ((ichar(codes(i)(j:j)), j = 1, 4), i = 1, 2), data_text_1
print *, least1, least4, least8
print *, a, b
end
