! An element is held in a scalar only if no other reference meets it, also when an increment is zero.
program p
integer ix(100)
do inc=0,1
ix=1
call s(ix,20,inc)
print *,ix(1)
end do
end
subroutine s(ix,n,inc)
integer ix(*)
do i=1,n
ix(1)=ix(1)+ix(1+i*inc)
end do
end
