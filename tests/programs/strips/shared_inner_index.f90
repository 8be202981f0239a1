! An index that two inner loops share ends with its serial value, also when the later one is skipped in the last iteration.
program p
real a(64,8),b(64,8)
integer m(64)
a=1;b=2
do n=63,64
m=1; m(n)=0
call s(a,b,m,n,8,l)
print *,l
end do
end
subroutine s(a,b,m,n,ni,l)
real a(64,*),b(64,*)
integer m(*)
do j=1,n
do i=1,ni
a(j,i)=sqrt(a(j,i))/3
end do
do k=1,m(j)
do i=1,3
b(j,i)=b(j,i)+k
end do
end do
end do
l=i
end
