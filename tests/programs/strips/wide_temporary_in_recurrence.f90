! The outer loop has lanes for default integers only. Inside its recurrence, the scheduler holds a double of an
! inner loop in a temporary.
program wide_temporary_in_recurrence
  implicit none
  double precision g(6, 0:40), h(6, 40)
  integer i, k, key

  do i = 1, 40
    do k = 1, 6
      h(k, i) = mod(i*7 + k*k, 11)/8d0
    end do
  end do
  g = 0.25d0
  do i = 38, 40
    call sweep(i, g, h, key)
    print *, key, sum(g)
  end do
end

subroutine sweep(n, g, h, key)
  implicit none
  integer n, key, i, k, m, last
  double precision g(6, 0:40), h(6, 40), d
  real s, a, b

  m = 1
  s = 0.25
  last = 0
  do i = 1, n
    do k = 6, 1, -1
      d = exp(-abs(g(k, i)))
      g(k, i - 1) = (d + abs(h(k, i)))*0.5
      a = h(k, i) + h(k, i)
      b = a*0.5
      if (a > 1) b = b - 0.1
      g(k, i) = (0.75*b - real(h(k, i) + 0.3)*0.25)*0.3
    end do
    do k = 6, 1, -1
      m = ieor(m, 1)
    end do
    if (any(real(h(1:6, i)) > s)) then
      k = maxloc(real(h(1:6, i)), dim=1)
      s = h(k, i)
      last = i
    end if
  end do
  key = m + int(100*s) + 1000*last
end
