! The last value of a scalar is not a constant expression, which another compiler would round in its own way.
program p
  real a(23)
  do i = 1, 23
    t = sinh(0.013 * i)
    u = tanh(0.017 * i)
    v = gamma(0.19 * i)
    w = log10(0.31 * i)
    x = asinh(0.31 * i)
    a(i) = 1
  end do
  print *, t, u, v, w, x, a(1)
  do i = 1, 23
    if (a(i) > 0) then
      k = 7
      a(i) = sinh(0.013 * k) + gamma(0.19 * k) * tanh(0.017*k)
    end if
  end do
  print *, a(1)
end
