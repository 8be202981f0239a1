! status: 2
! stderr: other_shape.f90:10: error: 'a' is not allocated with the shape of this value
real, allocatable :: a(:)
real :: b(5) = 1
n = 5
allocate (a(0:n - 1))
a = b(:n)
print *, sum(a)
n = 2
a = b(:n)
print *, sum(a)
end
