! A subscript that is linear only after exact division addresses the right elements.
program p
real a(200),b(3,200)
do i=1,200
a(i)=i
b(:,i)=i
end do
do n=199,200
call s(a,b,n,3)
end do
print *,sum(a)
end
subroutine s(a,b,n,m)
real a(n),b(m,n)
do i=1,n
a(i)=sqrt(a(i))/b(2,(2*i)/2)
end do
end
