! Each function gets one constant from the statements, and another value from a declaration.
! The translation does not say PURE, which gfortran asks of such functions.
! skip: gfortran
pure integer function twice(n)
  integer, intent(in) :: n
  twice = 2*n
end

pure integer function thrice(n)
  integer, intent(in) :: n
  thrice = 3*n
end

subroutine show(n)
  interface
    pure integer function twice(n)
      integer, intent(in) :: n
    end
    pure integer function thrice(n)
      integer, intent(in) :: n
    end
  end interface
  real work(twice(n))
  character(len=thrice(n)) text
  print *, size(work), len(text), twice(1), thrice(1)
end

program main
  call show(5)
end
