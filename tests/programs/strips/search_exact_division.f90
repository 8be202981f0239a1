! A search whose subscript is linear only after exact division compiles and finds its element.
program p
real a(200)
do i=1,200
a(i)=i
end do
do n=199,200
call s(a,n)
end do
end
subroutine s(a,n)
real a(*)
do i=1,n
if (a((2*i)/2)>150) exit
end do
print *,i
end
