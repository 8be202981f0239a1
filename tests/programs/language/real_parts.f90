! The intrinsics that take a real apart: in loops, on whole arrays and on constants.
real, parameter :: step = spacing(1.0), below = nearest(1.0, -1.0), eighth = scale(fraction(4.0), -2)
real :: x(40), y(40)
double precision :: d(40), e(40)
integer :: k(40)
do i = 1, 40
  k(i) = 7*i - 150
  x(i) = (i - 20)*1.37*10.0**(2*i - 44)
  d(i) = (i - 20)*1.37d0*10d0**(15*i - 300)
end do
x(1) = tiny(x)/(i + 9)
d(1) = -tiny(d)/(i + 9)
x(2) = -x(20)
print *, step, below, eighth, rrspacing(3d0), set_exponent(3.0, 5), spacing(0d0)
do i = 1, 40
  y(i) = scale(x(i), k(i))
  e(i) = nearest(d(i), 20.5d0 - i)
end do
print *, y, e
print *, fraction(x), fraction(d), spacing(x), spacing(d), rrspacing(x), rrspacing(d)
print *, set_exponent(x, k), set_exponent(d, 3), scale(d, k), nearest(x, -1.0)
print *, realpart(cmplx(d(9), 1, 8)), imagpart(cmplx(1, x(9))), ran(0), command_argument_count()
x(1) = huge(x)*i
print *, fraction(x(1)), spacing(x(1)), rrspacing(x(1)), set_exponent(x(1), 1), scale(x(1), -3)
end
