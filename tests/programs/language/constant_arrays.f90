! Array PARAMETERs in constant expressions.
integer, parameter :: sizes(0:2) = (/ 4, 5, 6 /), n = sizes(1), all_two(3, 3) = 2
integer, parameter :: table(2, 3) = reshape((/ (sizes(i)*10, -sizes(i), i = 0, 2) /), (/ 2, 3 /))
real, parameter :: halves(3) = sizes*0.5, whole(2) = (/ 1, 2 /), third = whole(1)/3
real :: a(sizes(0)), b(table(2, 1):n), roots(3) = sqrt(halves + 1), both(5) = (/ whole, -halves /)
character(len=sizes(2)) :: word = 'constants'
data (a(i), i = 1, sizes(0)) /4*third/
print *, a, lbound(b), size(b), roots, both, word, table, all_two(2, 2)
select case (n + 1)
case (sizes(0), all_two(1, 3))
  print *, 'wrong'
case (sizes(2))
  print *, 'right'
end select
end
