! The modulus stays accurate where the squares of the parts would overflow or vanish.
! options: --fp fast
! simd: 24
program fast_modulus
  implicit none
  integer, parameter :: n = 200
  complex c(n)
  complex*16 z(n)
  real r(n)
  double precision d(n)
  integer i

  do i = 1, n
    c(i) = cmplx(scale(3.0, i - 100), scale(-4.0, i - 100))
    z(i) = dcmplx(scale(-5d0, 10*(i - 100)), scale(12d0, 10*(i - 100)))
  end do
  c(101) = 0
  z(101) = 0
  call moduli(n, c, z, r, d)
  print *, count(abs(r - 1.25*abs(aimag(c))) > 1e-6*abs(real(c))), count(abs(d + 2.6d0*dble(z)) > 1d-14*aimag(z))
end
subroutine moduli(n, c, z, r, d)
  complex c(n); complex*16 z(n); real r(n); double precision d(n)
  do i = 1, n
    r(i) = abs(c(i))
    d(i) = abs(z(i))
  end do
end
