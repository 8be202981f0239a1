! EXP of an imaginary number has the library's bits, from the least angle to the greatest.
program phases
  implicit none
  double precision angle, zero
  integer i
  integer(8) digest(3)
  complex(8) z

  zero = 0
  digest = 0
  angle = 1d-320
  do while (angle < 1d307)
    do i = -1, 1, 2
      z = exp(cmplx(i*zero, i*angle, 8))
      digest(1) = ieor(ishftc(digest(1), 1), transfer(dble(z), 1_8))
      digest(2) = ieor(ishftc(digest(2), 1), transfer(aimag(z), 1_8))
      if (angle < 1d38) digest(3) = ieor(ishftc(digest(3), 1), transfer(exp(cmplx(i*zero, i*angle)), 1_8))
    end do
    angle = angle*merge(1.001d0, 1.9d0, angle > 1d-3 .and. angle < 1d3)
  end do
  print *, digest
end
