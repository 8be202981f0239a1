! What newer libraries use: attributes, kinds, recursion, CASE and named constructs.
program later
  implicit none
  integer, parameter :: wp = kind(1.0d0), long = selected_int_kind(12), primes(4) = (/ 2, 3, 5, 7 /)
  real(wp), parameter :: third = 1.0_wp/3
  character(len=*), parameter :: greeting = "it's " // 'here'
  real(kind=wp), dimension(2, 2) :: m = reshape([1, 2, 3, 4], [2, 2]), zeros = 0
  real, allocatable :: work(:, :)
  integer(long), external :: factorial
  character(3) :: word
  integer :: i, j, status, squares(4) = (/ (i*i, i = 1, 4) /)
  namelist /state/ i, word

  print *, third, greeting, primes(3), m(1, 2), zeros, squares, factorial(15)
  allocate (work(0:2, primes(1)), stat=status)
  work = 1.5; work(0, :) = -1
  print *, status, lbound(work, 1), size(work), shape(m), sum(array=work, mask=work > 0)
  deallocate (work)

  rows: do i = 1, 9
    do j = 1, 9
      if (j > 2) cycle rows
      if (i*j == 14) exit rows
      select case (i*j)
      case default
        word = 'big'
      case (:1, 4)
        word = 'sq'
      case (2:3, 5:6)
        word = 'low'
      end select
      select case (word)
      case ('sq')
        write (*, '(a)', advance='no') '#'
      case ('a':'c')
        write (*, '(a, $)') 'B'
      end select
    end do
  end do rows
  print *
  write (*, nml=state)
  call automatic(3, word)
end program later

recursive function factorial(n) result(product)
  integer, intent(in) :: n
  integer(8) :: product
  product = 1
  if (n > 1) product = n*factorial(n - 1)
end function

subroutine automatic(n, text)
  character(len=*), intent(inout) :: text
  character(len=len(text) + n) :: longer
  real :: scratch(n, 2)
  scratch = n
  longer = text // repeat('.', 9)
  print *, longer, scratch, transfer(scratch(:, 1), [(0.0, 0.0)], 1)
end subroutine automatic
