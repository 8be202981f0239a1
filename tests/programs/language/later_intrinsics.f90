! Later intrinsics as arguments, and the reasons that SELECTED_REAL_KIND gives.
intrinsic asinh, acosh, atanh, dasinh, cdabs, cdsqrt
call single(asinh, 0.5)
call single(acosh, 1.5)
call single(atanh, 0.5)
call double(dasinh, cdabs, cdsqrt)
print *, selected_real_kind(40), selected_real_kind(5, 5000), selected_real_kind(40, 5000)
print *, selected_real_kind(6, 40), selected_int_kind(40)
end

subroutine single(f, x)
  print *, f(x)
end

subroutine double(f, g, h)
  real(8) :: f, g
  complex(8) :: h
  print *, f(0.5d0), g((3d0, 4d0)), h((3d0, 4d0))
end
