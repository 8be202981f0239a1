! A test that divides shared integers, under a mask, holds for every register of a strip, even if the first has no active lane.
program p
real b(200),a(200),c(200,30)
do i=1,200
b(i)=0;a(i)=0
if (mod(i,32)==30) b(i)=1
end do
c=1
do m=5,6
call s(a,b,c,200,30,3,m)
print *,sum(a)
end do
end
subroutine s(a,b,c,n,nj,k,m)
real b(n),a(n),c(n,nj)
do i=1,n
t=0
do j=1,nj
t=t+c(i,j)
end do
if (b(i)>0) then
 if (k/m==0) a(i)=t
end if
end do
end
