! A companion of a running extremum reads no element for an iteration that the serial loop passes over.
program p
real x(100),b(10)
integer ix(100)
b=7
x=1
ix=2000000000
x(1)=5
ix(1)=3
do n=99,100
call s(x,b,ix,n)
end do
end
subroutine s(x,b,ix,n)
real x(n),b(10)
integer ix(n)
best=0
t=0
do i=1,n
if (x(i)>best) then
best=x(i)
t=b(ix(i))
end if
end do
print *,best,t
end
