! Every real edit descriptor, over widths, digits, scale factors and rounding modes, on values at which
! rounding carries, ties, or changes the form that G picks.
program real_editing
  double precision values(24), zero
  character*40 form
  character*2 letters(6), modes(6)
  integer widths(6), places(5)
  data values /0d0, 1d0, -1d0, .5d0, .25d0, 2.5d0, -.05d0, .0999949d0, .09999951d0, 9.9996d0, 99.5d0, &
               999.5d0, -12345.678d0, 3d-5, -3d-12, 1d10, 1d-100, -9.9999d99, 1.7d308, 1d-310, .1d0, 0, 0, 0/
  data letters /'F', 'E', 'D', 'G', 'ES', 'EN'/, modes /'RU', 'RD', 'RZ', 'RN', 'RC', 'SP'/
  data widths /0, 3, 6, 9, 12, 26/, places /0, 1, 3, 6, 18/
  zero = values(1)
  values(22) = -zero
  values(23) = -1 / zero
  values(24) = 1 / zero
  do l = 1, 6
    do i = 1, 6
      do j = 1, 5
        if (places(j) == 0 .and. l >= 2 .and. l <= 4) cycle
        if (widths(i) == 0 .and. l > 1 .and. places(j) /= 3) cycle
        write (form, '(3a,i0,a,i0,a)') '(', '24(', trim(letters(l)), widths(i), '.', places(j), ',"|"))'
        call show(form, values)
      end do
    end do
    do k = -2, 4
      write (form, '(a,i0,3a)') '(', k, 'P,24(', trim(letters(l)), '13.3,"|"))'
      call show(form, values)
    end do
    do m = 1, 6
      if (l > 1 .or. m > 1) call show('(' // modes(m) // ',24(' // letters(l) // '11.2,"|"))', values)
    end do
  end do
  call show('(24(e12.3e1,"|"))', values)
  call show('(24(es14.3e4,"|"))', values)
  call show('(24(g14.4e3,"|"))', values)
  call show('(24(g0,"|"))', values)
  call show('(dc,24(f9.2,"|"))', values)
  print '(ru,16f11.2)', values(1:16)
  print *, values
  print *, real(values(1:16))
  print *, cmplx(values(1:16), values(2:17)), dcmplx(values(1:22), values(3:24))
end

subroutine show(form, values)
  character*(*) form
  double precision values(24)
  print '(a)', trim(form)
  print form, values
  print form, real(values(1:16))
end
