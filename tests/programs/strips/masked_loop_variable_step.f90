! A masked inner loop with a run-time step keeps its sums, even if the first register of a strip has no active lane.
program p
real a(128,20),x(128)
a=1
x=0
do inc=-1,-2,-1
call s(a,x,128,20,inc)
print *,sum(x)
end do
end
subroutine s(a,x,n,m,inc)
real a(n,m),x(n)
do i=1,n
if (mod(i,32)>24) then
do j=m,1,inc
x(i)=x(i)+a(i,j)
end do
end if
end do
end
