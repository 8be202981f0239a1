! Complex functions of vectors under --fp fast, against the scalar library, in all quadrants and on the axes.
! options: --fp fast
! skip: f90 8x gfortran cray1
! simd: 18 25
program fast_complex_functions
  implicit none
  integer, parameter :: n = 21*21
  complex(8) z(n), w(n, 5)
  complex c(n), d(n, 3)
  integer i, wrong
  logical apart

  do i = 1, n
    z(i) = cmplx(mod(i - 1, 21) - 10, (i - 1)/21 - 10, 8)*0.37d0
  end do
  c = z

  do i = 1, n
    w(i, 1) = exp(z(i))
    w(i, 2) = log(z(i) + 0.1d0)
    w(i, 3) = sqrt(z(i))
    w(i, 4) = sin(z(i))
    w(i, 5) = cos(z(i))
  end do
  do i = 1, n
    d(i, 1) = exp(cmplx(0.0, real(c(i))))
    d(i, 2) = sqrt(cmplx(-2.0, aimag(c(i))))
    d(i, 3) = sqrt(conjg(c(i)))/i
  end do

  wrong = 0
  do i = 1, n
    if (apart(w(i, 1), exp(z(i)), 1d-14)) wrong = wrong + 1
    if (apart(w(i, 2), log(z(i) + 0.1d0), 1d-14)) wrong = wrong + 1
    if (apart(w(i, 3), sqrt(z(i)), 1d-14)) wrong = wrong + 1
    if (apart(w(i, 4), sin(z(i)), 1d-14)) wrong = wrong + 1
    if (apart(w(i, 5), cos(z(i)), 1d-14)) wrong = wrong + 1
    if (apart(dcmplx(d(i, 1)), dcmplx(exp(cmplx(0.0, real(c(i))))), 1d-6)) wrong = wrong + 1
    if (apart(dcmplx(d(i, 2)), dcmplx(sqrt(cmplx(-2.0, aimag(c(i))))), 1d-6)) wrong = wrong + 1
    if (apart(dcmplx(d(i, 3)), dcmplx(sqrt(conjg(c(i))))/dcmplx(i, 0), 1d-6)) wrong = wrong + 1
    if (wrong > 0) print *, 'apart at', i
  end do
  print *, i - 1, 'compared'
end

logical function apart(a, b, tolerance)
  complex(8) a, b
  double precision tolerance
  apart = .not. abs(a - b) <= tolerance*abs(b)
end
